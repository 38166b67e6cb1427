//! A till whose discounts change while it runs:
//! `cargo run --example discounts examples/discounts/rules.es`.
//!
//! Type a sale such as `Олена tea 10`, edit and save the rules, and type another. What customers have
//! spent is kept, and rules that do not parse leave the old ones in force.

mod till;

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let rules = std::env::args_os().nth(1).ok_or("usage: discounts RULES.es")?;
    let mut till = till::Till::new(rules.into())?;
    for line in std::io::stdin().lines() {
        if let Err(error) = till.follow_edits() {
            report(&error);
        }
        match line?.split_whitespace().collect::<Vec<_>>()[..] {
            [customer, item, count] if count.parse::<u32>().is_ok() => {
                match till.charge(customer, item, count) {
                    Ok(due) => println!("{due}"),
                    Err(error) => report(&error),
                }
            }
            _ => eprintln!("type a customer, an item and a count, such as: Олена tea 10"),
        }
    }
    println!("takings: {}", till.takings()?);
    Ok(())
}

fn report(error: &eli::Error) {
    eprintln!("{}", error.diagnostic().map_or_else(|| error.to_string(), |it| it.render(false)));
}
