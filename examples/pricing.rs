//! A shop whose discounts are a script: `cargo run --example pricing`.

use std::collections::HashMap;

use eli::{Engine, Error};

const RULES: &str = r#"#begin Pricing;
#class Till {
  #public property Takings = 0;
  #public method Charge($item, $count) {
    $due = _price($item) * $count;
    if ($count >= 10) { $due = *0.9; }
    &$this.Takings = ++$due;
    #return $due;
  }
}
&till.Create(Till, "");
#end;"#;

fn main() -> Result<(), Error> {
    let prices = HashMap::from([("tea", 2.5), ("мед", 8.0)]);
    let mut engine = Engine::new();
    engine.register("_price", move |item: String| {
        prices.get(item.as_str()).copied().ok_or(format!("we do not sell {item}"))
    })?;
    engine.run_text(RULES)?;

    for (item, count) in [("tea", 2), ("мед", 10), ("coffee", 1)] {
        match engine.call_method("till", "Charge", &[item.into(), count.into()]) {
            Ok(due) => println!("{count} × {item}: {}", due.unwrap_or(0.into())),
            Err(error) => println!("{count} × {item}: {error}"),
        }
    }
    println!("takings: {}", engine.property("till", "Takings")?);
    Ok(())
}
