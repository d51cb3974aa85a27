use std::rc::Rc;

struct User;
struct SearchResult;

#[minimock::mock]
trait Users {
    fn count(&self) -> u32;
    fn rename(&self, id: u32, name: &str) -> Result<(), String>;
    fn find(&self, id: u32) -> Option<&User>;
    fn search(&self) -> SearchResult;
}

fn wrong_value_type() {
    MockUsers::build(|c| c.count_returns("three"));
}

fn wrong_error_type() {
    MockUsers::build(|c| c.rename_throws(404));
}

fn wrong_number_of_parameters() {
    MockUsers::build(|c| c.rename_call(|_name| Ok(())));
}

fn closure_borrows_a_local() {
    let total = 3;
    MockUsers::default().config().count_call(|| total);
}

fn closure_holds_an_rc() {
    let total = Rc::new(3);
    MockUsers::build(|c| c.count_call(move || *total));
}

fn owned_value_for_a_borrow() {
    let found = Some(User);
    MockUsers::build(|c| c.find_returns(found));
}

fn borrow_of_a_local() {
    let user = User;
    MockUsers::default().config().find_returns(Some(&user));
}

fn throws_on_a_struct_named_result() {
    MockUsers::build(|c| c.search_throws("no"));
}

fn main() {}
