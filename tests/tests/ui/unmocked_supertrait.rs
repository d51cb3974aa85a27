trait Named {
    fn name(&self) -> String;
}

#[minimock::mock]
trait User: Named {
    fn id(&self) -> u8;
}

fn main() {}
