//! The twin of `mandelbrot.py`.

const LIMIT: u64 = 200;

fn escape_time(cx: f64, cy: f64) -> u64 {
    let (mut x, mut y) = (0.0, 0.0);
    for step in 0..LIMIT {
        if x * x + y * y > 4.0 {
            return step;
        }
        (x, y) = (x * x - y * y + cx, 2.0 * x * y + cy);
    }
    LIMIT
}

fn main() {
    let points: u64 = std::env::args().nth(1).and_then(|size| size.parse().ok()).expect("a size");
    let side = points.isqrt();
    let (mut inside, mut steps) = (0, 0);
    for row in 0..side {
        for column in 0..side {
            let time = escape_time(3.0 * column as f64 / side as f64 - 2.0, 3.0 * row as f64 / side as f64 - 1.5);
            steps += time;
            if time == LIMIT {
                inside += 1;
            }
        }
    }
    println!("{inside} {steps}");
}
