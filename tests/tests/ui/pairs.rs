use minimock::mock;

#[mock]
trait Store {
    fn size(&self) -> u32;
    #[mock(sets = lookup)]
    fn names_no_method(&self, value: u32);
    #[mock(sets = size)]
    fn does_not_fit(&self, value: String);
    #[mock(indexer)]
    fn no_key(&self) -> u8;
    #[mock(event)]
    fn no_callback(&self, value: u8);
    #[mock(unsubscribes = size)]
    fn names_no_event(&self, token: u32);
    fn watch(&self, handler: Box<dyn Fn()>) -> u32;
    #[mock(unsubscribes = watch)]
    fn takes_no_token(&self);
}

fn main() {}
