//! The twin of `matrix_product.py`.

type Matrix = Vec<Vec<f64>>;

fn make(side: usize, seed: usize) -> Matrix {
    (0..side).map(|i| (0..side).map(|j| ((i * seed + j * j) % 17) as f64 / 8.0 - 1.0).collect()).collect()
}

fn multiply(a: &Matrix, b: &Matrix) -> Matrix {
    let side = a.len();
    let mut product = vec![vec![0.0; side]; side];
    for i in 0..side {
        for j in 0..side {
            product[i][j] = (0..side).map(|k| a[i][k] * b[k][j]).sum();
        }
    }
    product
}

fn main() {
    let size: f64 = std::env::args().nth(1).and_then(|size| size.parse().ok()).expect("a size");
    let side = size.cbrt().round() as usize;
    let product = multiply(&make(side, 3), &make(side, 5));
    println!("{side} {:.3}", product.iter().flatten().map(|value| value.abs()).sum::<f64>());
}
