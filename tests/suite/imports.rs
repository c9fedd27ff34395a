//! Which modules of a crate name which others, read from its source.
//!
//! Only paths count, so a call of a method is not seen. Test code is left out.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::Peekable;

use proc_macro2::{Delimiter, TokenStream, TokenTree, token_stream};

/// The names in a path. A module's path starts below the crate's root.
type Path = Vec<String>;
type Tokens = Peekable<token_stream::IntoIter>;

#[derive(Default)]
pub struct Imports {
    modules: BTreeMap<Path, Module>,
}

#[derive(Default)]
struct Module {
    /// Each path in it, as written.
    paths: BTreeSet<Path>,
    /// The names that its `use` items bring in, and the path of each.
    names: BTreeMap<String, Path>,
}

impl Imports {
    /// Reads the files of a crate, each given by its path below `src` and its text.
    pub fn of<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Imports {
        let mut imports = Imports::default();
        for (file, text) in files {
            let names = file.trim_end_matches(".rs").split(['/', '\\']);
            let module: Path = names.filter(|name| !["mod", "lib"].contains(name)).map(str::to_owned).collect();
            imports.read(&module, text.parse().unwrap_or_else(|error| panic!("{file}: {error}")));
        }
        imports
    }

    fn read(&mut self, module: &Path, code: TokenStream) {
        if module.iter().any(|name| name == "tests") {
            return;
        }
        self.modules.entry(module.clone()).or_default();
        let mut tokens = code.into_iter().peekable();
        while let Some(token) = tokens.next() {
            match token {
                TokenTree::Group(group) if group.stream().to_string().replace(' ', "") == "cfg(test)" => {
                    tokens.find(|token| is_symbol(token, ';') || braced(token).is_some());
                }
                TokenTree::Group(group) => self.read(module, group.stream()),
                TokenTree::Ident(word) if word == "mod" => {
                    let name = tokens.next().unwrap().to_string();
                    if let Some(body) = tokens.peek().and_then(braced) {
                        tokens.next();
                        self.read(&[&module[..], &[name]].concat(), body);
                    }
                }
                TokenTree::Ident(word) if word == "use" => {
                    self.modules.get_mut(module).unwrap().read_use(Vec::new(), &mut tokens);
                }
                TokenTree::Ident(word) => {
                    let mut path = vec![word.to_string()];
                    while takes_colons(&mut tokens)
                        && let Some(name) = tokens.next_if(|token| matches!(token, TokenTree::Ident(_)))
                    {
                        path.push(name.to_string());
                    }
                    if path.len() > 1 {
                        self.modules.get_mut(module).unwrap().paths.insert(path);
                    }
                }
                _ => {}
            }
        }
    }

    /// Each module, with each path in it as written.
    pub fn paths(&self) -> impl Iterator<Item = (&Path, &Path)> {
        self.modules.iter().flat_map(|(name, module)| module.paths.iter().map(move |path| (name, path)))
    }

    /// Each module, with each module that it takes a name from. A name that is imported
    /// again counts for the module that passes it on, and for the one that it comes from.
    pub fn edges(&self) -> BTreeSet<(Path, Path)> {
        let mut edges = BTreeSet::new();
        for (module, path) in self.paths() {
            edges.extend(self.follow(module, path).into_iter().map(|reached| (module.clone(), reached)));
        }
        edges
    }

    fn follow(&self, start: &Path, path: &[String]) -> Vec<Path> {
        let mut here = start.clone();
        for (at, name) in path.iter().enumerate() {
            let child = [&here[..], &path[at..=at]].concat();
            match name.as_str() {
                "crate" => here.clear(),
                "super" => _ = here.pop(),
                "self" => {}
                "*" => panic!("{} imports all of {}, which hides what it uses", start.join("::"), here.join("::")),
                _ if self.modules.contains_key(&child) => here = child,
                _ => {
                    let imported = self.modules.get(&here).and_then(|module| module.names.get(name));
                    // After `use name::name`, the first `name` is another crate.
                    let Some(imported) = imported.filter(|imported| imported[0] != *name) else { break };
                    let mut reached = self.follow(&here, &[imported, &path[at + 1..]].concat());
                    reached.push(here);
                    return reached;
                }
            }
        }
        vec![here]
    }

    /// Cycles among the submodules of one module, each counted with all that is below it. A cycle
    /// is given as the imports that make it. There is one for each module that is the least of any.
    pub fn cycles(&self) -> Vec<String> {
        let mut graph = Graph::new();
        for (from, to) in self.edges() {
            if let Some(fork) = from.iter().zip(&to).position(|(one, other)| one != other) {
                let import = format!("{} imports {}", from.join("::"), to.join("::"));
                graph.entry(from[..=fork].to_vec()).or_default().entry(to[..=fork].to_vec()).or_insert(import);
            }
        }
        graph.keys().filter_map(|start| shortest_cycle(&graph, start)).collect()
    }
}

impl Module {
    /// Reads one tree of a `use` item, which continues `path`.
    fn read_use(&mut self, mut path: Path, tokens: &mut Tokens) {
        takes_colons(tokens);
        while let Some(token) = tokens.next() {
            if let Some(list) = braced(&token) {
                let mut list = list.into_iter().peekable();
                while list.peek().is_some() {
                    self.read_use(path.clone(), &mut list);
                    list.next_if(|token| is_symbol(token, ','));
                }
                return;
            }
            if path.is_empty() || token.to_string() != "self" {
                path.push(token.to_string());
            }
            if !takes_colons(tokens) {
                break;
            }
        }
        let renamed = tokens.next_if(|token| token.to_string() == "as").and_then(|_| tokens.next());
        let name = renamed.map_or_else(|| path.last().unwrap().clone(), |name| name.to_string());
        self.names.insert(name, path.clone());
        self.paths.insert(path);
    }
}

/// For each module, the siblings that it depends on, each with an import that shows it.
type Graph = BTreeMap<Path, BTreeMap<Path, String>>;

/// The shortest way from `start` back to it, through modules that sort after it.
fn shortest_cycle(graph: &Graph, start: &Path) -> Option<String> {
    let mut pending = std::collections::VecDeque::from([(start, Vec::new())]);
    let mut seen = BTreeSet::new();
    while let Some((module, way)) = pending.pop_front() {
        for (next, import) in graph.get(module).into_iter().flatten() {
            let way = [&way[..], &[import.as_str()]].concat();
            if next == start {
                return Some(way.join(", "));
            }
            if next > start && seen.insert(next) {
                pending.push_back((next, way));
            }
        }
    }
    None
}

fn is_symbol(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(own) if own.as_char() == symbol)
}

/// What is inside the token, if it is a pair of braces.
fn braced(token: &TokenTree) -> Option<TokenStream> {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => Some(group.stream()),
        _ => None,
    }
}

/// Passes over the colons that come next, and says whether they are `::`.
fn takes_colons(tokens: &mut Tokens) -> bool {
    let mut takes_colon = || tokens.next_if(|token| is_symbol(token, ':')).is_some();
    takes_colon() && takes_colon()
}
