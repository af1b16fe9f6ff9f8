-- Backtracking in a comprehension: the ways to put queens on a board.
boards 0 = [[]]
boards rows = [column : board | board <- boards (rows - 1), column <- [1 .. size], fits column 1 board]

fits _ _ [] = True
fits column distance (other : rest) =
  column /= other && column /= other + distance && column /= other - distance
    && fits column (distance + 1) rest

size = 11

main = print (length (boards size))
