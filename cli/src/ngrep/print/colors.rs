//! The colours of `GREP_COLORS`, and the escape sequences that GNU grep writes for them.

/// The sequences that start and end a colour. Both are empty for none.
#[derive(Clone, Default)]
pub struct Color {
    pub start: Vec<u8>,
    pub end: &'static [u8],
}

impl Color {
    #[inline]
    pub fn paint(&self, out: &mut Vec<u8>, text: &[u8]) {
        match (&self.start[..], text) {
            ([], &[byte]) => out.push(byte),
            ([], _) => out.extend_from_slice(text),
            (start, _) => {
                [start, text, self.end].into_iter().for_each(|part| out.extend_from_slice(part))
            }
        }
    }
}

#[derive(Default)]
pub struct Palette {
    pub links: Option<super::Links>,
    /// For context lines, and for selected lines.
    pub matches: [Color; 2],
    pub lines: [Color; 2],
    pub name: Color,
    pub number: Color,
    pub column: Color,
    pub offset: Color,
    pub separator: Color,
}

impl Palette {
    pub fn from_environment(inverted: bool) -> Palette {
        let is_code = |code: &str| code.bytes().all(|byte| byte == b';' || byte.is_ascii_digit());
        let old = std::env::var("GREP_COLOR").ok().filter(|code| !code.is_empty() && is_code(code));
        let settings = format!("mt={}:fn=35:ln=32:bn=32:se=36:", old.as_deref().unwrap_or("01;31"));
        let settings = settings + &std::env::var("GREP_COLORS").unwrap_or_default();
        // The first setting that is malformed ends the list.
        let pairs = settings.split(':').map(|setting| {
            setting.split_once('=').map_or((setting, None), |(key, code)| (key, Some(code)))
        });
        let pairs: Vec<_> = pairs
            .take_while(|(key, code)| code.is_none_or(|code| is_code(code) && !key.is_empty()))
            .collect();
        let has = |flag: &str| pairs.iter().any(|pair| pair.0 == flag);
        let color = |keys: &[&str]| match pairs
            .iter()
            .rev()
            .find_map(|pair| pair.1.filter(|_| keys.contains(&pair.0)))
        {
            None | Some("") => Color::default(),
            Some(code) if has("ne") => {
                Color { start: format!("\x1B[{code}m").into(), end: b"\x1B[m" }
            }
            Some(code) => {
                Color { start: format!("\x1B[{code}m\x1B[K").into(), end: b"\x1B[m\x1B[K" }
            }
        };
        let lines = if inverted && has("rv") { ["sl", "cx"] } else { ["cx", "sl"] };
        Palette {
            links: None,
            matches: ["mc", "ms"].map(|key| color(&[key, "mt"])),
            lines: lines.map(|key| color(&[key])),
            name: color(&["fn"]),
            number: color(&["ln"]),
            column: color(&["ln"]),
            offset: color(&["bn"]),
            separator: color(&["se"]),
        }
    }
}
