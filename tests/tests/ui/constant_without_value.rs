#[minimock::mock]
trait Buffer {
    const SIZE: usize;
}

const BYTES: [u8; MockBuffer::SIZE] = [];

fn main() {}
