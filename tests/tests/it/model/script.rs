// One script of set-ups and calls. `mod.rs` includes this file once for each order of answering.

random_answer!(set_up_get: get_when, get_returns, get_throws, get_returns_seq, get_call, get_call_once, get_never);
random_answer!(set_up_find: find_when, find_returns, find_throws, find_returns_seq, find_call, find_call_once, find_never);

struct Script {
    seed: u64,
    random: Random,
    model: Model,
    order: Order,
    mock: MockSubject,
    history: Vec<String>,
    /// Innermost last, each with its number.
    scopes: Vec<(usize, Scope<SubjectMockConfig>)>,
}

impl Script {
    fn pick_config(&mut self) -> (usize, SubjectMockConfig) {
        match self
            .scopes
            .get(self.random.below(2 * self.scopes.len() + 1))
        {
            Some((owner, scope)) => (*owner, scope.config()),
            None => (MOCK, self.mock.config()),
        }
    }

    fn set_up(&mut self) {
        let (owner, config) = self.pick_config();
        let random = &mut self.random;
        let divisor = (random.below(2) == 0).then(|| 2 + random.below(3));
        let mut setup = Setup {
            owner,
            divisor,
            answer: Answer::Add(0),
            times: None,
            step: None,
            calls: 0,
            is_single_use: false,
        };
        let config = if owner == MOCK {
            set_up_get
        } else {
            set_up_find
        }(config, &mut setup, random);
        let counts = [
            1..=1,
            1..=1,
            2..=2,
            0..=1,
            1..=3,
            0..=usize::MAX,
            1..=usize::MAX,
            0..=0,
        ];
        let is_allowed = |times: &&RangeInclusive<usize>| {
            setup.times.is_none() && (!setup.is_single_use || *times.end() <= 1)
        };
        if let Some(times) = counts.get(random.below(16)).filter(is_allowed) {
            config.times(times.clone());
            setup.times = Some(times.clone());
        }
        if random.below(4) == 0 {
            config.in_order(&self.order);
            setup.step = Some(self.model.steps);
            self.model.steps += 1;
        }
        self.model.add(setup);
    }

    fn call(&mut self) -> Option<Failure> {
        let n = self.random.below(12);
        let owners: Vec<usize> = self.scopes.iter().map(|(owner, _)| *owner).collect();
        let scope = self.model.scope_for(&owners, n);
        let (expected, actual) = match scope.filter(|_| self.random.below(2) == 0) {
            Some(owner) => (self.model.call(owner, n), outcome(|| MockSubject::find(n))),
            None => {
                self.history.push(format!("get({n})"));
                (self.model.call(MOCK, n), outcome(|| self.mock.get(n)))
            }
        };
        assert_eq!(actual, expected, "seed {}", self.seed);
        expected.err()
    }

    fn checkpoint(&mut self) -> Option<Failure> {
        let (owner, config) = self.pick_config();
        let expected = self.model.checkpoint(owner);
        assert_eq!(
            outcome(|| config.checkpoint()).err(),
            expected,
            "seed {}",
            self.seed
        );
        expected
    }

    fn close_scope(&mut self) -> Option<Failure> {
        let (owner, scope) = self.scopes.pop()?;
        let expected = self.model.drop(owner);
        assert_eq!(
            outcome(|| drop(scope)).err(),
            expected,
            "seed {}",
            self.seed
        );
        expected
    }

    /// Returns the outcome of each call and each drop.
    fn run(mut self) -> Vec<Option<Failure>> {
        let mut outcomes = Vec::new();
        for step in 1..=40 {
            match self.random.below(20) {
                0..=6 => self.set_up(),
                7 => self.scopes.push((step, MockSubject::statics(|c| c))),
                8 if !self.scopes.is_empty() => outcomes.push(self.close_scope()),
                9 if step % 2 == 0 => outcomes.push(self.checkpoint()),
                _ => outcomes.push(self.call()),
            }
        }
        while !self.scopes.is_empty() {
            outcomes.push(self.close_scope());
        }
        assert_eq!(self.mock.history(), self.history, "seed {}", self.seed);
        assert_eq!(
            self.mock.calls().get,
            self.history.len(),
            "seed {}",
            self.seed
        );
        assert_eq!(
            outcome(|| drop(self.mock)).err(),
            self.model.drop(MOCK),
            "seed {}",
            self.seed
        );
        outcomes
    }
}

#[test]
fn the_mock_agrees_with_the_model() {
    let mut outcomes: HashMap<Option<Failure>, usize> = HashMap::new();
    for seed in 0..500 {
        let (order, mock, history, scopes) = Default::default();
        let mut model = Model::default();
        model.is_oldest_first = IS_OLDEST_FIRST;
        for outcome in (Script {
            seed,
            random: Random(seed),
            model,
            order,
            mock,
            history,
            scopes,
        })
        .run()
        {
            *outcomes.entry(outcome).or_default() += 1;
        }
    }
    assert!(
        outcomes.len() == 5 && outcomes.values().all(|n| *n > 50),
        "every outcome is exercised: {outcomes:?}"
    );
}
