//! Lists as R and Python print them, rewritten as rows with tabs.

/// The rows of `[1] 1 1 2`, `[1, 1, 2]`, `array([[0, 1], [1, 2]])`, `{0: 3, 1: 2}`, or of one `(0, 1)` to a line.
/// A flat list becomes one column. `None` if the text is no such thing.
pub(in crate::files) fn as_rows(text: &str) -> Option<String> {
    r_vector(text).or_else(|| r_matrix(text)).or_else(|| bracketed(text.trim()))
}

fn r_vector(text: &str) -> Option<String> {
    let mut rows = String::new();
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let (index, values) = line.strip_prefix('[')?.split_once("] ")?;
        index.parse::<u64>().ok()?;
        values.split_whitespace().for_each(|value| rows.extend([value, "\n"]));
    }
    rows.contains('\n').then_some(rows)
}

/// Rows that begin `[1,]`, under `[,1] [,2]`.
fn r_matrix(text: &str) -> Option<String> {
    let mut rows = String::new();
    for line in text.trim().strip_prefix("[,1]")?.lines().skip(1) {
        let (_, values) = line.trim().strip_prefix('[')?.split_once(",]")?;
        values.split_whitespace().for_each(|value| rows.extend([value, "\t"]));
        rows.push('\n');
    }
    Some(rows)
}

/// Where the list begins, after any `name =`, `np.array` or title.
fn opening(text: &str) -> Option<usize> {
    let start = text[..text.floor_char_boundary(1000)].find(['[', '(', '{'])?;
    let (before, list) = text.split_at(start);
    let callee = before.rsplit(['=', '-', '\n']).next().unwrap_or_default().trim();
    let is_call = callee.chars().all(|symbol| symbol.is_alphanumeric() || "._".contains(symbol))
        && (callee == "c" || list.starts_with("([") || list.starts_with("({"));
    (before.is_empty() || list.starts_with("[[") || is_call || before.trim_end().ends_with('=')).then_some(start)
}

fn bracketed(text: &str) -> Option<String> {
    let mut rest = &text[opening(text)?..];
    let (mut rows, mut count, mut depth, mut is_dictionary) = (String::new(), 0, 0usize, false);
    while let Some(symbol) = rest.chars().next() {
        let mut length = symbol.len_utf8();
        match symbol {
            // An edge's attributes.
            '{' if rows.ends_with('\t') => length = rest.find('}')? + 1,
            '[' | '(' | '{' => (depth, is_dictionary) = (depth + 1, is_dictionary || symbol == '{'),
            ']' | ')' | '}' | ',' => {
                depth = depth.checked_sub(usize::from(symbol != ','))?;
                if (symbol != ',' || is_dictionary) && rows.ends_with('\t') {
                    rows.pop();
                    rows.push('\n');
                    count += 1;
                }
                // Two lists side by side are names, such as those of a grid's nodes.
                let after = rest[1..].trim_start_matches([' ', '\t', ',', ';']);
                if depth == 0 && !(after.is_empty() || after.starts_with('\n')) {
                    return None;
                }
            }
            ':' | ';' => {}
            _ if symbol.is_whitespace() => {}
            _ if depth == 0 => return None,
            _ => {
                let value;
                (value, length) = value_at(rest)?;
                // NumPy adds `dtype=int32`.
                if !value.starts_with("dtype=") {
                    rows.extend([value, "\t"]);
                }
            }
        }
        rest = &rest[length..];
    }
    (depth == 0 && count > 0).then(|| {
        if count == 1 && !text.contains("[[") && !text.contains("[(") { rows.replace('\t', "\n") } else { rows }
    })
}

/// The value that `text` begins with, without quotes or a wrapper such as `np.int64(3)`, and the length of it all.
fn value_at(text: &str) -> Option<(&str, usize)> {
    if let Some(quote) = text.chars().next().filter(|first| "'\"".contains(*first)) {
        let length = text[1..].find(quote)?;
        return Some((&text[1..=length], length + 2));
    }
    let end = text.find(|symbol: char| symbol.is_whitespace() || "[](){},:;".contains(symbol)).unwrap_or(text.len());
    match text[end..].strip_prefix('(') {
        Some(wrapped) => wrapped.find(')').map(|length| (wrapped[..length].trim_matches('\''), end + length + 2)),
        None => Some((&text[..end], end)),
    }
}
