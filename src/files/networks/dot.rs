//! Graphviz's DOT language. Only the nodes and edges are kept.

use std::borrow::Cow;
use std::ops::Range;

use super::{Collector, MAX_NESTING};
use crate::files::Fault;
use crate::files::error::quoted;
use crate::files::text::line_at;

#[derive(Clone, PartialEq)]
enum Token<'a> {
    /// Without quotes, so it may be a keyword.
    Word(&'a str),
    Quoted(Cow<'a, str>),
    /// `--` or `->`.
    Link,
    Symbol(char),
    End,
}

impl Token<'_> {
    fn is_keyword(&self, keywords: &[&str]) -> bool {
        matches!(self, Self::Word(word) if keywords.iter().any(|keyword| word.eq_ignore_ascii_case(keyword)))
    }

    fn name(&self) -> Option<&str> {
        match self {
            Self::Word(name) => Some(name),
            Self::Quoted(name) => Some(name),
            _ => None,
        }
    }

    fn unexpected(&self, wanted: &str) -> Fault {
        let found = match self {
            Self::End => return Fault::new("the file ends before the graph's closing }; it is cut off"),
            Self::Link => "an edge".to_owned(),
            Self::Symbol(symbol) => quoted(&symbol.to_string()),
            Self::Word(_) | Self::Quoted(_) => quoted(self.name().unwrap_or_default()),
        };
        Fault::new(format!("{found} stands where {wanted} should"))
    }
}

struct Tokens<'a> {
    rest: &'a str,
    peeked: Token<'a>,
}

impl<'a> Tokens<'a> {
    fn new(text: &'a str) -> Self {
        Self { rest: text, peeked: Token::End }
    }

    fn next(&mut self) -> Result<Token<'a>, Fault> {
        let following = self.scan()?;
        Ok(std::mem::replace(&mut self.peeked, following))
    }

    fn take(&mut self, symbol: char) -> Result<bool, Fault> {
        let is_next = self.peeked == Token::Symbol(symbol);
        if is_next {
            self.next()?;
        }
        Ok(is_next)
    }

    fn skip_comments(&mut self) {
        loop {
            self.rest = self.rest.trim_start();
            let end = match self.rest.as_bytes() {
                [b'#', ..] | [b'/', b'/', ..] => "\n",
                [b'/', b'*', ..] => "*/",
                _ => return,
            };
            self.rest = self.rest[1..].split_once(end).map_or("", |(_, after)| after);
        }
    }

    fn scan(&mut self) -> Result<Token<'a>, Fault> {
        self.skip_comments();
        let text = self.rest;
        let is_in_word = |symbol: char| {
            symbol.is_alphanumeric() || "_.".contains(symbol) || !symbol.is_ascii() && !symbol.is_whitespace()
        };
        let (token, length) = match text.chars().next() {
            None => (Token::End, 0),
            Some('"') => return self.scan_quoted(),
            Some('-') if text.starts_with("--") || text.starts_with("->") => (Token::Link, 2),
            Some('<') => {
                let mut depth = 0;
                let closes = |symbol: char| {
                    depth += i64::from(symbol == '<') - i64::from(symbol == '>');
                    depth == 0
                };
                let end = text.find(closes).ok_or_else(|| Fault::new("a < is never closed"))?;
                (Token::Quoted(text[1..end].into()), end + 1)
            }
            Some(first) if is_in_word(first) || first == '-' => {
                let length = text.len() - text[first.len_utf8()..].trim_start_matches(is_in_word).len();
                (Token::Word(&text[..length]), length)
            }
            Some(symbol) => (Token::Symbol(symbol), symbol.len_utf8()),
        };
        self.rest = &text[length..];
        Ok(token)
    }

    /// Strings may be joined with `+`.
    fn scan_quoted(&mut self) -> Result<Token<'a>, Fault> {
        let mut joined = Cow::from("");
        loop {
            let mut is_escaped = false;
            let closes = |symbol: char| {
                let was_escaped = is_escaped;
                is_escaped = symbol == '\\' && !was_escaped;
                symbol == '"' && !was_escaped
            };
            let length = self.rest[1..].find(closes).ok_or_else(|| Fault::new("a quote is never closed"))?;
            joined += &self.rest[1..=length];
            self.rest = &self.rest[length + 2..];
            match self.rest.trim_start().strip_prefix('+').map(str::trim_start) {
                Some(next) if next.starts_with('"') => self.rest = next,
                _ => return Ok(Token::Quoted(joined)),
            }
        }
    }

    /// Reads `strict digraph name {`, and returns whether the graph is directed.
    fn open_graph(&mut self) -> Result<bool, Fault> {
        self.next()?;
        if self.peeked.is_keyword(&["strict"]) {
            self.next()?;
        }
        let kind = self.next()?;
        if self.peeked.name().is_some() {
            self.next()?;
        }
        if !kind.is_keyword(&["graph", "digraph"]) || self.peeked != Token::Symbol('{') {
            return Err(kind.unexpected("graph {"));
        }
        Ok(kind.is_keyword(&["digraph"]))
    }
}

pub(super) fn opens_a_graph(start: &str) -> bool {
    Tokens::new(start).open_graph().is_ok()
}

struct Reader<'a, 'c, 'r> {
    tokens: Tokens<'a>,
    length: usize,
    collector: &'c mut Collector<'r>,
    /// The nodes named in the statement in hand. An edge to a subgraph goes to each of its nodes.
    named: Vec<u32>,
}

pub(super) fn read(text: &str, collector: &mut Collector) -> Result<(), Fault> {
    let mut reader = Reader { tokens: Tokens::new(text), length: text.len(), collector, named: Vec::new() };
    reader.graph().map_err(|fault| fault.on_line(line_at(text.trim_end(), text.len() - reader.tokens.rest.len())))
}

impl Reader<'_, '_, '_> {
    fn graph(&mut self) -> Result<(), Fault> {
        if self.tokens.open_graph()? {
            self.collector.ignore_directions();
        }
        self.block(1)?;
        if self.tokens.peeked.name().is_some() {
            self.collector.notice("Only the first graph was read.");
        }
        Ok(())
    }

    /// Reads from `{` to `}`.
    fn block(&mut self, depth: usize) -> Result<(), Fault> {
        if depth > MAX_NESTING {
            return Err(Fault::new(format!("subgraphs are nested more than {MAX_NESTING} deep")));
        } else if !self.tokens.take('{')? {
            return Err(self.tokens.peeked.unexpected("a {"));
        }
        while !self.tokens.take('}')? {
            if self.tokens.peeked.is_keyword(&["graph", "node", "edge"]) {
                self.tokens.next()?;
                self.attributes()?;
            } else if !self.tokens.take(';')? {
                self.statement(depth)?;
            }
            if depth == 1 {
                self.named.clear();
            }
            self.collector.report(1.0 - self.tokens.rest.len() as f64 / self.length as f64);
        }
        Ok(())
    }

    /// A node, a subgraph, a setting such as `rankdir=LR`, or a chain of edges.
    fn statement(&mut self, depth: usize) -> Result<(), Fault> {
        let mut tails = self.end(depth)?;
        while self.tokens.peeked == Token::Link {
            self.tokens.next()?;
            let heads = self.end(depth)?;
            for tail in tails.filter(|_| !heads.is_empty()) {
                heads.clone().try_for_each(|head| self.collector.join([self.named[tail], self.named[head]]))?;
            }
            tails = heads;
        }
        self.attributes()
    }

    /// Reads one end of an edge, and returns where its nodes are in `named`.
    fn end(&mut self, depth: usize) -> Result<Range<usize>, Fault> {
        let start = self.named.len();
        let is_subgraph = self.tokens.peeked.is_keyword(&["subgraph"]);
        if is_subgraph {
            self.tokens.next()?;
            if self.tokens.peeked.name().is_some() {
                self.tokens.next()?;
            }
        }
        if is_subgraph || self.tokens.peeked == Token::Symbol('{') {
            self.block(depth + 1)?;
            let mut inside = self.named.split_off(start);
            inside.sort_unstable();
            inside.dedup();
            self.named.append(&mut inside);
            return Ok(start..self.named.len());
        }
        loop {
            let token = self.tokens.next()?;
            let name = token.name().ok_or_else(|| token.unexpected("a node"))?;
            if self.tokens.take('=')? {
                self.tokens.next()?;
                break;
            }
            self.named.push(self.collector.node(name, false)?);
            if self.named.len() == self.named.capacity() && self.named.len() > 1000 {
                self.collector.hold(size_of_val(&self.named[..]))?;
            }
            // A port, and its compass point.
            while self.tokens.take(':')? {
                self.tokens.next()?;
            }
            if !self.tokens.take(',')? {
                break;
            }
        }
        Ok(start..self.named.len())
    }

    fn attributes(&mut self) -> Result<(), Fault> {
        while self.tokens.take('[')? {
            while !self.tokens.take(']')? {
                match self.tokens.next()? {
                    Token::End => return Err(Token::End.unexpected("a ]")),
                    token if token.name() == Some("weight") => self.collector.ignore_weights(),
                    _ => {}
                }
            }
        }
        Ok(())
    }
}
