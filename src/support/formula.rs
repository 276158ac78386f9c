//! Typed formulas, such as `d^-2 * exp(-d/50)`.
//!
//! The expression crates do not say where an error is, which is what a person typing needs most.

/// The parser recurses, so deeper brackets could overflow the stack.
const MAX_NESTING: usize = 100;
type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

const FUNCTIONS: [(&str, Unary); 12] = [
    ("exp", f64::exp),
    ("ln", f64::ln),
    ("log", f64::ln),
    ("log2", f64::log2),
    ("log10", f64::log10),
    ("sqrt", f64::sqrt),
    ("abs", f64::abs),
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tanh", f64::tanh),
    ("floor", f64::floor),
    ("gamma", libm::tgamma),
];
const PAIR_FUNCTIONS: [(&str, Binary); 2] = [("min", f64::min), ("max", f64::max)];

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at character {position} of the formula: {cause}")]
pub(crate) struct FormulaError {
    /// Counted from 1.
    pub position: usize,
    pub cause: String,
}

#[derive(Clone, Copy, Debug)]
enum Operation {
    Number(f64),
    Variable(usize),
    Unary(Unary),
    Binary(Binary),
}

/// Operations in postfix order.
#[derive(Clone, Debug)]
pub(crate) struct Formula(Vec<Operation>);

impl Formula {
    /// Reads a formula in `variables`, of which the first may also be written `x`.
    pub fn parse(text: &str, variables: &[&str]) -> Result<Self, FormulaError> {
        let mut parser = Parser { text: text.chars().collect(), next: 0, variables, operations: Vec::new() };
        parser.sum(0)?;
        match parser.peek() {
            None => Ok(Self(parser.operations)),
            Some(')') => Err(parser.error("this ) closes nothing")),
            Some(other) => Err(parser.error(format!("expected an operator such as * before “{other}”"))),
        }
    }

    pub fn values<const N: usize>(&self, inputs: impl Iterator<Item = [f64; N]>) -> impl Iterator<Item = f64> {
        let mut stack = Vec::new();
        inputs.map(move |input| {
            for operation in &self.0 {
                let mut pop = || stack.pop().unwrap_or(f64::NAN);
                let value = match *operation {
                    Operation::Number(number) => number,
                    Operation::Variable(index) => input[index],
                    Operation::Unary(apply) => apply(pop()),
                    Operation::Binary(apply) => {
                        let right = pop();
                        apply(pop(), right)
                    }
                };
                stack.push(value);
            }
            stack.pop().unwrap_or(f64::NAN)
        })
    }
}

struct Parser<'a> {
    text: Vec<char>,
    next: usize,
    variables: &'a [&'a str],
    operations: Vec<Operation>,
}

type Parsed = Result<(), FormulaError>;

impl Parser<'_> {
    fn error(&self, cause: impl Into<String>) -> FormulaError {
        FormulaError { position: self.next + 1, cause: cause.into() }
    }

    fn peek(&mut self) -> Option<char> {
        self.take_while(char::is_whitespace);
        self.text.get(self.next).copied()
    }

    fn take(&mut self, any_of: &str) -> bool {
        let found = self.peek().is_some_and(|symbol| any_of.contains(symbol));
        self.next += usize::from(found);
        found
    }

    fn take_while(&mut self, holds: impl Fn(char) -> bool) -> String {
        let taken: String = self.text[self.next..].iter().take_while(|symbol| holds(**symbol)).collect();
        self.next += taken.chars().count();
        taken
    }

    fn require(&mut self, symbol: &str) -> Parsed {
        if self.take(symbol) { Ok(()) } else { Err(self.error(format!("expected “{symbol}”"))) }
    }

    /// Operands joined from the left by either of two operators.
    fn chain(
        &mut self,
        depth: usize,
        operand: fn(&mut Self, usize) -> Parsed,
        operators: [(&str, Binary); 2],
    ) -> Parsed {
        operand(self, depth)?;
        while let Some((_, apply)) = operators.into_iter().find(|(symbols, _)| self.take(symbols)) {
            operand(self, depth)?;
            self.operations.push(Operation::Binary(apply));
        }
        Ok(())
    }

    fn sum(&mut self, depth: usize) -> Parsed {
        self.chain(depth, Self::product, [("+", |a, b| a + b), ("-−", |a, b| a - b)])
    }

    fn product(&mut self, depth: usize) -> Parsed {
        self.chain(depth, Self::signed_power, [("*×·", |a, b| a * b), ("/", |a, b| a / b)])
    }

    fn signed_power(&mut self, depth: usize) -> Parsed {
        if depth > MAX_NESTING {
            return Err(self.error(format!("nested more than {MAX_NESTING} deep")));
        }
        if self.take("-−") {
            self.signed_power(depth + 1)?;
            self.operations.push(Operation::Unary(|a| -a));
            return Ok(());
        }
        self.take("+");
        self.atom(depth + 1)?;
        let is_double_star = self.peek().is_some() && self.text[self.next..].starts_with(&['*', '*']);
        self.next += 2 * usize::from(is_double_star);
        if is_double_star || self.take("^") {
            self.signed_power(depth + 1)?;
            self.operations.push(Operation::Binary(f64::powf));
        }
        Ok(())
    }

    fn atom(&mut self, depth: usize) -> Parsed {
        let operation = match self.peek() {
            Some('(') => {
                self.next += 1;
                self.sum(depth)?;
                return self.require(")");
            }
            Some('0'..='9' | '.') => self.number()?,
            Some(letter) if letter.is_alphabetic() => self.name(depth)?,
            Some(other) => {
                return Err(
                    self.error(format!("expected a number, {} or ( but found “{other}”", self.variables.join(", ")))
                );
            }
            None => {
                return Err(
                    self.error(format!("it ends where a number or {} should follow", self.variables.join(", ")))
                );
            }
        };
        self.operations.push(operation);
        Ok(())
    }

    fn number(&mut self) -> Result<Operation, FormulaError> {
        let position = self.next + 1;
        let mut text = self.take_while(|symbol| symbol.is_ascii_digit() || symbol == '.');
        if let ['e' | 'E', first @ ('+' | '-'), '0'..='9', ..] | ['e' | 'E', first @ '0'..='9', ..] =
            self.text[self.next..]
        {
            self.next += 2;
            text = format!("{text}e{first}{}", self.take_while(|symbol| symbol.is_ascii_digit()));
        }
        text.parse()
            .map(Operation::Number)
            .map_err(|_| FormulaError { position, cause: format!("“{text}” is not a number") })
    }

    fn name(&mut self, depth: usize) -> Result<Operation, FormulaError> {
        let position = self.next + 1;
        let name = self.take_while(char::is_alphanumeric).to_lowercase();
        let unary = FUNCTIONS.iter().find(|known| known.0 == name).map(|known| Operation::Unary(known.1));
        let binary = PAIR_FUNCTIONS.iter().find(|known| known.0 == name).map(|known| Operation::Binary(known.1));
        if let Some(function) = unary.or(binary) {
            self.require("(")?;
            self.sum(depth)?;
            if binary.is_some() {
                self.require(",")?;
                self.sum(depth)?;
            }
            return self.require(")").map(|()| function);
        }
        match name.as_str() {
            "pi" | "π" => Ok(Operation::Number(std::f64::consts::PI)),
            "e" => Ok(Operation::Number(std::f64::consts::E)),
            "x" => Ok(Operation::Variable(0)),
            _ => {
                self.variables.iter().position(|variable| *variable == name).map(Operation::Variable).ok_or_else(|| {
                    FormulaError {
                        position,
                        cause: format!("“{name}” is not known; write the formula in {}", self.variables.join(" and ")),
                    }
                })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_the_usual_precedence() {
        for (text, value) in [
            ("d^-2", 0.0625),
            ("-d^2 + 1", -15.0),
            ("2^3^2 / d / 2", 64.0),
            ("d**0.5 - 1 - 1e-1", 0.9),
            ("exp(ln(x)) * max(1, 2 × D)", 32.0),
        ] {
            let actual = Formula::parse(text, &["d"]).unwrap().values([[4.0]].into_iter()).next().unwrap();
            assert!((actual - value).abs() < 1e-12, "{text} gave {actual}");
        }
    }

    #[test]
    fn errors_give_their_position() {
        for (text, position, cause) in [
            ("", 1, "ends"),
            ("d^", 3, "ends"),
            ("2d", 2, "operator"),
            ("exp(−k)", 6, "“k” is not known"),
            ("(d + 1", 7, "“)”"),
            ("d)", 2, "closes nothing"),
            ("1.2.3", 1, "not a number"),
            (&"(".repeat(100_000), 102, "nested"),
        ] {
            let error = Formula::parse(text, &["d"]).unwrap_err();
            assert!(error.position == position && error.cause.contains(cause), "{error}");
        }
    }
}
