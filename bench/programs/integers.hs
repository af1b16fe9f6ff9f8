-- Large integers: sums, products and remainders of tens to tens of thousands of digits.
import Data.List (foldl')

fibonacci n = go n 0 1
  where
    go 0 a _ = a
    go k a b = a `seq` go (k - 1) b (a + b)

modulus = 2 ^ 521 - 1

squarings n = foldl' (\x k -> (x * x + k) `mod` modulus) 3 [1 .. n]

size = 20000

main = print (sum [n `mod` 1000000007 | n <- results])
  where
    results =
      [ foldl' (*) 1 [1 .. size], fibonacci (5 * size), squarings (20 * size)
      , gcd (fibonacci size) (3 ^ (size `div` 2) + 1), 7 ^ (5 * size) ]
