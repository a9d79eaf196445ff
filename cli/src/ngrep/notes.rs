//! Notes on why a search may have missed something. Each is given once, at the end of the run, and
//! changes neither the output nor the status.

/// A note names this many of the files that it is about.
const MOST_NAMED: usize = 4;

#[derive(Default)]
pub struct Notes(Vec<Note>);

struct Note {
    text: String,
    named: Vec<Vec<u8>>,
    unnamed: usize,
}

impl Notes {
    pub fn add(&mut self, file: &[u8], text: String) {
        match self.0.iter_mut().find(|note| note.text == text) {
            None => self.0.push(Note { text, named: vec![file.into()], unnamed: 0 }),
            Some(note) if note.named.len() < MOST_NAMED => note.named.push(file.into()),
            Some(note) => note.unnamed += 1,
        }
    }

    pub fn give(self) {
        for Note { text, mut named, unnamed } in self.0 {
            let mut message = [&named.remove(0)[..], b": ", text.as_bytes()].concat();
            named.extend((unnamed > 0).then(|| format!("and {unnamed} more").into()));
            if !named.is_empty() {
                message.extend([b" (also ", &named.join(&b", "[..])[..], b")"].concat());
            }
            crate::messages::complain(&message);
        }
    }
}
