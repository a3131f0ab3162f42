//! Prints the public items in a file of rustdoc's JSON, one to a line.

use std::{
    collections::{BTreeSet, HashSet},
    error::Error,
};

fn main() -> Result<(), Box<dyn Error>> {
    let json = std::env::args().nth(1).ok_or("give the path of rustdoc's JSON")?;
    let builder = public_api::Builder::from_rustdoc_json(json);
    let api = builder.omit_blanket_impls(true).build()?;
    let is_trait_impl = |line: &str| line.starts_with("impl") && line.contains(" for ");
    // A trait's own line stands for its methods.
    let trait_impls: HashSet<_> =
        api.items().filter(|item| is_trait_impl(&item.to_string())).map(|item| item.id()).collect();
    let lines: BTreeSet<_> = (api.items())
        .filter(|item| item.parent_id().is_none_or(|parent| !trait_impls.contains(&parent)))
        .map(|item| item.to_string().replace("bevy_hyperfractal::", ""))
        .filter(|line| is_trait_impl(line) || !line.starts_with("impl"))
        .collect();
    lines.iter().for_each(|line| println!("{line}"));
    Ok(())
}
