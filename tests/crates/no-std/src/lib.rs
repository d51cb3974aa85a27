#![no_std]

use doubles::{mock, mocks};

#[mock(crate = doubles)]
pub trait Device {
    type Error;
    const ID: u8;
    fn gen(&self, gen: u8) -> u8;
}

#[mock(crate = doubles, spy, loose)]
pub trait Sensor: Device + core::fmt::Write {
    fn read(&mut self, buf: &mut [u8]) -> Result<usize, Self::Error>;
    fn unit(&self) -> &str;
    fn letters(&self, after: &str) -> impl Iterator<Item = char> {
        self.unit().chars().chain(after.chars())
    }
    #[cfg(test)]
    fn twice(&mut self) -> Result<usize, Self::Error> {
        Ok(self.read(&mut [])? + self.read(&mut [])?)
    }
}

#[mock(crate = ::doubles)]
pub mod timer {
    pub async fn wait(label: &str) -> usize {
        label.len()
    }

    // Before the 2024 edition, a temporary at the end of a body outlives the locals.
    pub fn ticks(since: u32) -> u32 {
        since
    }
}

mocks! {
    #[mock(crate = doubles)]
    pub MockHasher;
    impl core::hash::Hasher { fn finish(&self) -> u64; fn write(&mut self, bytes: &[u8]); }
}

#[test]
fn mocks_work_here() {
    let mut sensor = MockSensor::<()>::build(|c| {
        c.read_returns(Ok(2))
            .unit_returns("K")
            .gen_returns(1)
            .default_impls()
    });
    assert_eq!(
        (sensor.twice(), sensor.unit(), sensor.gen(0)),
        (Ok(4), "K", 1)
    );
    assert_eq!(sensor.letters("ab").count(), 3);
    let _scope = mock_timer::statics(|c| c.wait_returns(9).ticks_call(|since| since + 1));
    assert_eq!(mock_timer::ticks(1), 2);
    assert_eq!(futures::executor::block_on(mock_timer::wait("a")), 9);
    assert_eq!(
        core::hash::Hasher::finish(&MockHasher::build(|c| c.finish_returns(1))),
        1
    );
}

#[mock(crate = doubles)]
pub fn scale((value, _): (u8, u8), factor: u8) -> u8 {
    value * factor
}

#[test]
fn a_function_is_mocked_in_place_here() {
    assert_eq!(scale((2, 0), 3), 6);
    let _scope = mock_scale(|c| c.scale_returns(1));
    assert_eq!(scale((2, 0), 3), 1);
}
