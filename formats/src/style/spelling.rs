//! Finds the name that a user probably meant.

use strsim::damerau_levenshtein;

/// A shorter prefix starts too many names to count as an abbreviation.
const ABBREVIATION_LEN_MIN: usize = 3;

/// The candidate that `given` abbreviates, or else the one that is the fewest edits away. Empty if there are none.
pub fn nearest<'a>(given: &str, candidates: impl IntoIterator<Item = &'a str>) -> &'a str {
    let given = given.to_lowercase();
    let rank = |candidate: &&str| {
        let is_abbreviated = given.len() >= ABBREVIATION_LEN_MIN && candidate.starts_with(&given);
        (!is_abbreviated, damerau_levenshtein(candidate, &given))
    };
    candidates.into_iter().min_by_key(rank).unwrap_or_default()
}

/// Whether `given` could be a slip for `candidate`: a prefix of it, or with at most half of its letters wrong.
pub fn is_close(given: &str, candidate: &str) -> bool {
    candidate.starts_with(given) || 2 * damerau_levenshtein(candidate, &given.to_lowercase()) <= given.len()
}
