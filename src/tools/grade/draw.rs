//! Which values a student gets.
//!
//! Starters are handed out weeks before they are graded, perhaps by another version on another machine, so
//! nothing here may ever change. The book's page on variants specifies it.

/// The most digits that are taken for a student's number.
const DIGITS: usize = 18;

/// The position of the student's value for each variable of a problem, given its name and how many values it has.
pub fn positions(identity: &str, problem: &str, variables: &[(&str, u64)]) -> Vec<u64> {
    let identity = identity.trim().to_ascii_lowercase();
    let widest = variables.iter().min_by_key(|(name, count)| (std::cmp::Reverse(count), name));
    let position = |variable @ &(name, count): &(&str, u64)| match numbered(&identity) {
        Some((before, number, after)) if Some(variable) == widest => {
            apart(number, count, |number| hash(&[problem, name, &format!("{before}{number}{after}")]))
        }
        _ => hash(&[problem, name, &identity]) % count,
    };
    variables.iter().map(position).collect()
}

/// The last number before any `@`, and the text on each side of it.
fn numbered(identity: &str) -> Option<(&str, u64, &str)> {
    let end = identity.split('@').next()?.rfind(|c: char| c.is_ascii_digit())? + 1;
    let start = end - identity[..end].bytes().rev().take(DIGITS).take_while(u8::is_ascii_digit).count();
    Some((&identity[..start], identity[start..end].parse().ok()?, &identity[end..]))
}

/// A position below `count` that is not that of the number before or after. Even numbers draw freely, and odd ones from
/// what their neighbours leave.
fn apart(number: u64, count: u64, hash: impl Fn(u64) -> u64) -> u64 {
    if count <= 2 {
        return (hash(0) % count + number) % count;
    } else if number.is_multiple_of(2) {
        return hash(number) % count;
    }
    let mut taken = vec![hash(number - 1) % count, hash(number + 1) % count];
    taken.sort_unstable();
    taken.dedup();
    let among_free = hash(number) % (count - taken.len() as u64);
    taken.into_iter().fold(among_free, |position, taken| position + u64::from(position >= taken))
}

/// FNV-1a of the parts, each followed by a zero byte, and then SplitMix64's finaliser.
fn hash(parts: &[&str]) -> u64 {
    let bytes = parts.iter().flat_map(|part| part.bytes().chain([0]));
    let mut state =
        bytes.fold(0xcbf2_9ce4_8422_2325_u64, |state, byte| (state ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    state = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    state = (state ^ (state >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    state ^ (state >> 31)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    /// The numbers come from a second implementation, in Python.
    #[test]
    fn the_draw_never_changes() {
        assert_eq!(hash(&["q1", "N", "1001"]), 0x5260_b859_546c_e2b2);
        for (identity, first, second) in [
            ("1001", [0, 5], 1),
            ("1002", [0, 4], 0),
            ("s0041@cs2.example.edu", [1, 83], 0),
            ("Student-A", [1, 20], 1),
            ("élève", [0, 48], 0),
        ] {
            assert_eq!(positions(identity, "q1", &[("N", 3), ("M", 90)]), first, "{identity}");
            assert_eq!(positions(identity, "q2", &[("B", 2)]), [second], "{identity}");
        }
    }

    #[test]
    fn neighbours_differ_and_every_variant_is_drawn() {
        for (n, m) in [(2, 1), (2, 2), (3, 3), (3, 10)] {
            let draw = |number| positions(&format!("s{number}@example.edu"), "q1", &[("N", n), ("M", m)]);
            let drawn: Vec<Vec<u64>> = (0..1_100).map(draw).collect();
            assert!(drawn.windows(2).all(|pair| pair[0] != pair[1]), "{n} {m}");
            assert_eq!(drawn.iter().collect::<HashSet<_>>().len() as u64, n * m);
        }
    }
}
