-- A large heap of list cells and lazy pairs.
noise state = state : noise ((state * 1103 + 4321) `mod` 1000003)

sorted items@(_ : _ : _) = interleave (sorted front) (sorted back)
  where (front, back) = splitAt (length items `div` 2) items
sorted items = items

interleave (a : as) (b : bs)
  | b < a = b : interleave (a : as) bs
  | otherwise = a : interleave as (b : bs)
interleave as [] = as
interleave [] bs = bs

size = 200000

main = print (sum (zipWith (*) (sorted (take size (noise 7))) [1 ..]))
