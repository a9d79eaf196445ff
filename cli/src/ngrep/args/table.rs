//! What a table of flags is made of, and how a flag is found in one.

use anyhow::{Context, Result, bail};

use super::{Draft, Program, Value, flags::SECTIONS, ripgrep};

#[derive(Clone, Copy)]
pub struct Flag {
    /// The short names. The first is the one that is shown.
    pub shorts: &'static str,
    /// The long names. The first is the one that is shown.
    pub longs: &'static [&'static str],
    pub help: &'static str,
    pub action: Action,
}

#[derive(Clone, Copy)]
pub enum Action {
    Switch(fn(&mut Draft)),
    /// With the long name that undoes it.
    Toggle(&'static str, fn(&mut Draft, bool)),
    /// With the name of the value, which is optional if it is in brackets.
    Set(&'static str, fn(&mut Draft, Value) -> Result<()>),
    /// Starts a clause, negated or not. Its pattern is the value, or is given by the next flag.
    Connect(bool),
}

pub struct Section {
    pub title: &'static str,
    pub origin: Origin,
    pub flags: &'static [Flag],
}

/// Whose flag it is, which settles what an abbreviation means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// It wins over the others.
    Gnu,
    Own,
    /// It is never abbreviated, so one more of these changes no command line.
    Ripgrep,
}

macro_rules! flags {
    ($($shorts:literal $($long:literal)|+ $help:literal => $action:expr;)*) => {
        &[$(Flag { shorts: $shorts, longs: &[$($long),+], help: $help, action: $action }),*]
    };
}

/// An action that stores what its value converts to.
macro_rules! store {
    ($name:literal, |$draft:ident, $value:ident| $statement:expr) => {
        Set($name, |$draft, $value| {
            $statement;
            Ok(())
        })
    };
}

pub(super) use {flags, store};

/// The flags of one program, each with its section.
pub struct Table(pub Vec<(&'static Section, Flag)>);

impl Table {
    pub fn of(program: Program) -> Table {
        let rows = |sections: &'static [Section]| {
            sections
                .iter()
                .flat_map(|section| section.flags.iter().map(move |flag| (section, *flag)))
        };
        if program != Program::Ripgrep {
            return Table(rows(SECTIONS).collect());
        }
        let mut own: Vec<_> = rows(ripgrep::SECTIONS).collect();
        let shared = rows(SECTIONS).filter_map(|(section, flag)| {
            let listed = ripgrep::SHARED.iter().find(|shared| shared.1 == flag.longs[0]);
            let is_replaced = own.iter().any(|row| row.1.longs[0] == flag.longs[0]);
            let is_shared = listed.is_some() || section.origin == Origin::Ripgrep && !is_replaced;
            let reworded = ripgrep::REWORDED.iter().find(|reworded| reworded.0 == flag.longs[0]);
            let help = reworded.map_or(flag.help, |it| it.1);
            is_shared
                .then(|| (section, Flag { shorts: listed.map_or("", |it| it.0), help, ..flag }))
        });
        let mut all: Vec<_> = shared.collect();
        all.append(&mut own);
        Table(all)
    }

    pub fn short(&self, name: char) -> Result<Flag> {
        let row = self.0.iter().find(|row| row.1.shorts.contains(name));
        row.map(|row| row.1).with_context(|| format!("invalid option -- '{name}'"))
    }

    /// The flag, and whether `name` turns it on.
    pub fn long(&self, name: &str, allows_abbreviations: bool) -> Result<(Flag, bool)> {
        let named = |fits: &dyn Fn(&str, Origin) -> bool| -> Vec<Flag> {
            let has_name = |section: &Section, flag: &Flag| {
                flag.longs.iter().any(|long| !long.is_empty() && fits(long, section.origin))
            };
            self.0.iter().filter(|row| has_name(row.0, &row.1)).map(|row| row.1).collect()
        };
        let is_short_for = |long: &str| allows_abbreviations && long.starts_with(name);
        type Rule<'a> = &'a dyn Fn(&str, Origin) -> bool;
        let rules: [Rule<'_>; 4] = [
            &|long, origin| origin != Origin::Ripgrep && long == name,
            &|long, origin| origin == Origin::Gnu && is_short_for(long),
            &|long, origin| origin == Origin::Own && is_short_for(long),
            &|long, _| long == name,
        ];
        match rules.into_iter().map(named).find(|flags| !flags.is_empty()).as_deref() {
            Some(&[only]) => return Ok((only, true)),
            Some(many) => {
                let names: Vec<String> =
                    many.iter().map(|it| format!("--{}", it.longs[0])).collect();
                bail!("option '--{name}' is ambiguous; it could be {}", names.join(", "))
            }
            None => {}
        }
        let undoes = |flag: &Flag| matches!(flag.action, Action::Toggle(undo, _) if undo == name);
        let row = self.0.iter().find(|row| undoes(&row.1));
        row.map(|row| (row.1, false)).with_context(|| format!("unrecognized option '--{name}'"))
    }
}
