//! The twin of `sieve.py`.

fn primes_below(limit: usize) -> Vec<usize> {
    let mut composite = vec![false; limit];
    let mut primes = Vec::new();
    for number in 2..limit {
        if !composite[number] {
            primes.push(number);
            for multiple in (number * number..limit).step_by(number) {
                composite[multiple] = true;
            }
        }
    }
    primes
}

fn main() {
    let limit = std::env::args().nth(1).and_then(|size| size.parse().ok()).expect("a size");
    let primes = primes_below(limit);
    println!("{} {}", primes.len(), primes.iter().sum::<usize>());
}
