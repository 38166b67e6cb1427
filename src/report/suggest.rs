//! "Did you mean".

/// More candidates than this are not searched: an error must stay cheap.
const MAX_CANDIDATES: usize = 2_000;
const MAX_NAME_BYTES: usize = 200;

/// The known name that `unknown` is most likely a slip for.
pub fn closest<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    if unknown.len() > MAX_NAME_BYTES {
        return None;
    }
    let wanted = unknown.to_lowercase();
    let tolerance = (wanted.chars().count() / 3).min(3);
    // One slip brings in at most one character, which spares most candidates the slow distance.
    let wanted_characters = character_set(unknown);
    let may_be_close = |name: &str| {
        let characters = character_set(name);
        let (extra, missing) = (characters & !wanted_characters, wanted_characters & !characters);
        extra.count_ones().max(missing.count_ones()) as usize <= tolerance
    };
    known
        .into_iter()
        .take(MAX_CANDIDATES)
        .filter(|name| *name != unknown && name.len().abs_diff(unknown.len()) <= 8)
        .filter(|name| may_be_close(name))
        .map(|name| (strsim::osa_distance(&wanted, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, name)| name.to_owned())
}

/// A bit for each character, whatever its case. Different ones may share a bit.
fn character_set(name: &str) -> u64 {
    let bit = |character: char| 1 << (character as u32 % 64);
    match name.is_ascii() {
        true => name.chars().fold(0, |set, it| set | bit(it.to_ascii_lowercase())),
        false => name.to_lowercase().chars().fold(0, |set, it| set | bit(it)),
    }
}

/// The help line for a suggestion; `marker` is the `$`, `&` or `?` that its name is written with.
pub fn did_you_mean(marker: &str, similar: &Option<String>) -> Option<String> {
    similar.as_ref().map(|name| format!("did you mean `{marker}{}`?", super::excerpt(name)))
}
