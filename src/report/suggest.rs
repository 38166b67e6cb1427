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
    known
        .into_iter()
        .take(MAX_CANDIDATES)
        .filter(|name| *name != unknown && name.len().abs_diff(unknown.len()) <= 8)
        .map(|name| (strsim::osa_distance(&wanted, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, name)| name.to_owned())
}

/// The help line for a suggestion; `marker` is the `$`, `&` or `?` that its name is written with.
pub fn did_you_mean(marker: &str, similar: &Option<String>) -> Option<String> {
    similar.as_ref().map(|name| format!("did you mean `{marker}{}`?", super::excerpt(name)))
}
