#[minimock::checked]
struct Kept;

#[minimock::checked(tokio)]
fn kept() {}

#[minimock::checked]
const fn constant() {}

#[minimock::checked]
fn typo_in_the_body() {
    let _: u8 = "seven";
}

fn main() {
    let _ = (Kept, kept(), constant(), typo_in_the_body());
}
