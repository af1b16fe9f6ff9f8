-- The number of ways to place nine queens. `placed` has a column for each row so far.
size :: Integer
size = 9

unattacked :: Integer -> Integer -> [Integer] -> Bool
unattacked column gap placed
  | null placed = True
  | otherwise =
      column /= head placed && column /= head placed + gap && column /= head placed - gap
        && unattacked column (gap + 1) (tail placed)

fromColumn :: Integer -> Integer -> [Integer] -> Integer
fromColumn column rows placed
  | column > size = 0
  | otherwise =
      (if unattacked column 1 placed then solutions (rows + 1) (column : placed) else 0)
        + fromColumn (column + 1) rows placed

solutions :: Integer -> [Integer] -> Integer
solutions rows placed = if rows == size then 1 else fromColumn 1 rows placed

main :: IO ()
main = print (solutions 0 [])
