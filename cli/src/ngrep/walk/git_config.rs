//! Finds git's global ignore file.

use std::path::{Path, PathBuf};

use nregex::regex;

/// As many as git follows.
const DEEPEST_INCLUDE: u32 = 10;

/// The file that the user's config names in `core.excludesFile`, or else the default one.
pub fn excludes_file() -> Option<PathBuf> {
    let variable =
        |name: &str| std::env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
    let home = std::env::home_dir();
    let folder = variable("XDG_CONFIG_HOME").or_else(|| Some(home.as_ref()?.join(".config")));
    let configs = match variable("GIT_CONFIG_GLOBAL") {
        Some(only) => [Some(only), None],
        None => [
            home.map(|home| home.join(".gitconfig")),
            folder.map(|it| it.join("git").join("config")),
        ],
    };
    let named = configs.iter().flatten().find_map(|config| setting_in(config, DEEPEST_INCLUDE));
    named.or_else(ignore::gitignore::gitconfig_excludes_path)
}

/// The last setting in `config`, and in the files that it includes without a condition.
fn setting_in(config: &Path, levels: u32) -> Option<PathBuf> {
    let text = String::from_utf8_lossy(&std::fs::read(config).ok()?).into_owned();
    let line = regex!(
        r#"(?m)^[ \t]*(?:\[(?<section>[^\]\n]*)\])?[ \t]*(?:(?<key>\w+)[ \t]*=(?<value>(?:"[^"\n]*"|[^"\#;\n])*))?"#
    );
    let (mut section, mut setting) = (String::new(), None);
    for parts in line.captures_iter(text.trim_start_matches('\u{FEFF}')) {
        if let Some(name) = parts.name("section") {
            section = name.as_str().trim().to_ascii_lowercase();
        }
        let Some(key) = parts.name("key") else { continue };
        let path = || path_of(&parts["value"]);
        match (&*section, &*key.as_str().to_ascii_lowercase()) {
            ("core", "excludesfile") => setting = path(),
            ("include", "path") if levels > 0 => {
                let included = path().zip(config.parent()).map(|(path, folder)| folder.join(path));
                setting = included.and_then(|it| setting_in(&it, levels - 1)).or(setting);
            }
            _ => {}
        }
    }
    setting
}

fn path_of(value: &str) -> Option<PathBuf> {
    let path = value.trim().replace('"', "").replace(r"\\", r"\");
    match path.strip_prefix("~/") {
        Some(rest) => Some(std::env::home_dir()?.join(rest)),
        None => Some(path.into()),
    }
}
