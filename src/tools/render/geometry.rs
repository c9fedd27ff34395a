//! Where the judgements and bars of a drawn tree go, in any unit of width.
//!
//! Each subtree has an outline: its left and right edge in every row. Premises are pushed together
//! until their outlines nearly touch, so a short one tucks in under a tall neighbour's branches.

use std::ops::Range;

use super::diagram::{Diagram, Step};

/// The widths of a step's parts.
#[derive(Clone, Copy)]
pub struct Size {
    pub judgement: usize,
    /// The name after the bar, with the space before it.
    pub label: usize,
}

/// How a medium measures things.
#[derive(Clone, Copy)]
pub struct Metrics<'a> {
    pub size: &'a dyn Fn(&Step) -> Size,
    /// The least space between neighbours.
    pub gap: usize,
    pub shortest_bar: usize,
    pub packing: Packing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    /// A subtree may reach over its neighbours.
    Tucked,
    /// Each subtree keeps to a box.
    Boxed,
    /// So it does, and a bar is as long as the boxes above it.
    Framed,
}

pub struct Placed {
    pub depth: usize,
    pub judgement: Range<usize>,
    pub bar: Range<usize>,
}

pub struct Drawing {
    pub steps: Vec<Placed>,
    pub width: usize,
    /// How many judgements high it is.
    pub levels: usize,
}

/// The edges of a subtree, measured from the start of its conclusion.
#[derive(Clone, Default)]
pub struct Outline {
    /// From the top row down, each less `shift`.
    rows: Vec<Range<i64>>,
    shift: i64,
    extent: Range<i64>,
    bar: Range<i64>,
    conclusion: i64,
}

impl Outline {
    /// The outline of a step under its premises, and where each of those starts.
    pub fn stack(metrics: &Metrics, size: Size, premises: impl IntoIterator<Item = Outline>) -> (Outline, Vec<i64>) {
        let (mut all, mut starts, mut end) = (Outline::default(), Vec::new(), 0);
        for premise in premises {
            let start =
                if starts.is_empty() { 0 } else { all.clearance(&premise, metrics.packing) + metrics.gap as i64 };
            end = start + premise.conclusion;
            all = all.beside(premise.moved(start));
            starts.push(start);
        }
        let conclusion = size.judgement as i64;
        let (start, end) =
            if metrics.packing == Packing::Framed { (all.extent.start, all.extent.end) } else { (0, end) };
        let length = (end - start).max(conclusion).max(metrics.shortest_bar as i64);
        let left = -((length - conclusion) / 2);
        let shift = left + (length - (end - start)) / 2 - start;
        let mut all = Outline { bar: left..left + length, conclusion, ..all.moved(shift) };
        all.push(left..left + length + size.label as i64);
        all.push(0..conclusion);
        starts.iter_mut().for_each(|start| *start += shift);
        (all, starts)
    }

    pub fn width(&self) -> usize {
        (self.extent.end - self.extent.start) as usize
    }

    pub fn levels(&self) -> usize {
        self.rows.len() / 2
    }

    fn moved(self, by: i64) -> Outline {
        Outline { shift: self.shift + by, extent: self.extent.start + by..self.extent.end + by, ..self }
    }

    fn push(&mut self, row: Range<i64>) {
        self.extent = if self.rows.is_empty() { row.clone() } else { hull(&self.extent, &row) };
        self.rows.push(row.start - self.shift..row.end - self.shift);
    }

    /// How far right another outline must move to touch this one.
    fn clearance(&self, other: &Outline, packing: Packing) -> i64 {
        let rows = self.rows.iter().rev().zip(other.rows.iter().rev());
        let overlaps = rows.map(|(own, next)| own.end + self.shift - next.start - other.shift);
        overlaps.max().filter(|_| packing == Packing::Tucked).unwrap_or(self.extent.end - other.extent.start)
    }

    /// Both outlines. The work is in proportion to the shorter.
    fn beside(self, other: Outline) -> Outline {
        let (mut tall, short) = if self.rows.len() < other.rows.len() { (other, self) } else { (self, other) };
        let by = short.shift - tall.shift;
        for (own, row) in tall.rows.iter_mut().rev().zip(short.rows.iter().rev()) {
            *own = hull(own, &(row.start + by..row.end + by));
        }
        if !short.rows.is_empty() {
            tall.extent = hull(&tall.extent, &short.extent);
        }
        tall
    }
}

fn hull(a: &Range<i64>, b: &Range<i64>) -> Range<i64> {
    a.start.min(b.start)..a.end.max(b.end)
}

pub fn draw(diagram: &Diagram, metrics: &Metrics) -> Drawing {
    let count = diagram.steps.len();
    let (mut outlines, mut starts, mut shapes) = (Vec::new(), vec![0; count], vec![(0, 0..0); count]);
    for (at, step) in diagram.steps.iter().enumerate().rev() {
        let from = outlines.len() - diagram.premises(at).count();
        let (outline, offsets) = Outline::stack(metrics, (metrics.size)(step), outlines.drain(from..).rev());
        diagram.premises(at).zip(offsets).for_each(|(premise, offset)| starts[premise] = offset);
        shapes[at] = (outline.conclusion, outline.bar.clone());
        outlines.push(outline);
    }
    let whole = outlines.pop().unwrap_or_default();
    starts[0] = -whole.extent.start;
    let placed = diagram.depths().into_iter().zip(shapes).enumerate().map(|(at, (depth, (width, bar)))| {
        let start = starts[at];
        diagram.premises(at).for_each(|premise| starts[premise] += start);
        let placed = |range: Range<i64>| (start + range.start) as usize..(start + range.end) as usize;
        Placed { depth, judgement: placed(0..width), bar: placed(bar) }
    });
    Drawing { steps: placed.collect(), width: whole.width(), levels: whole.levels() }
}
