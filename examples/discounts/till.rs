//! The host's side of the rules: the prices, the limits and the reloading.

use std::path::PathBuf;

use eli::{Engine, Error, Value};

const PRICES: [(&str, f64); 3] = [("tea", 2.5), ("coffee", 4.0), ("мед", 8.0)];

pub struct Till {
    engine: Engine,
    rules: PathBuf,
    /// The file as it was last tried, so that a broken edit is reported once.
    tried: Option<Vec<u8>>,
}

impl Till {
    pub fn new(rules: PathBuf) -> Result<Self, Error> {
        let mut engine = Engine::new();
        engine.set_reload(true);
        // A sum that is joined as text must not become a price.
        engine.set_deny_warnings(true);
        engine.set_sandbox(true);
        engine.set_max_steps(Some(100_000));
        engine.register("_price", |item: String| {
            let known = PRICES.iter().find(|(name, _)| *name == item);
            known.map(|(_, price)| *price).ok_or(format!("we do not sell {item}"))
        })?;
        let mut till = Self { engine, tried: std::fs::read(&rules).ok(), rules };
        till.load().map(|()| till)
    }

    pub fn follow_edits(&mut self) -> Result<(), Error> {
        let saved = std::fs::read(&self.rules).ok();
        if saved == self.tried {
            return Ok(());
        }
        self.tried = saved;
        self.load()
    }

    fn load(&mut self) -> Result<(), Error> {
        let script = self.engine.compile_file(&self.rules)?;
        self.engine.run(&script, &[]).map(drop)
    }

    pub fn charge(&mut self, customer: &str, item: &str, count: &str) -> Result<String, Error> {
        let sale = [customer, item, count].map(Value::from);
        let due = self.engine.call_method("till", "Charge", &sale)?;
        Ok(due.map(|it| it.to_string()).unwrap_or_default())
    }

    pub fn takings(&self) -> Result<Value, Error> {
        self.engine.property("till", "Takings")
    }
}
