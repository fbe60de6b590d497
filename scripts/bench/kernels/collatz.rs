//! The twin of `collatz.py`.

fn chain_length(mut number: u64) -> u64 {
    let mut length = 1;
    while number != 1 {
        number = if number % 2 == 0 { number / 2 } else { 3 * number + 1 };
        length += 1;
    }
    length
}

fn main() {
    let limit = std::env::args().nth(1).and_then(|size| size.parse().ok()).expect("a size");
    let (mut best, mut longest) = (0, 0);
    for start in 1..limit {
        let length = chain_length(start);
        if length > longest {
            (best, longest) = (start, length);
        }
    }
    println!("{best} {longest}");
}
