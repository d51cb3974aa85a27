use minimock::mock;

#[mock]
trait Store {
    #[mock(skp)]
    fn unknown(&self);
    #[mock(loose)]
    fn misplaced(&self);
    #[mock]
    fn bare(&self);
    #[mock(type Item = u8)]
    type Item;
    fn parameter(&self, #[mock(skip)] key: u8);
    #[mock(erase)]
    fn nothing_generic(&self, key: u8);
    #[mock(name = bare)]
    fn clashing(&self);
}

fn main() {}
