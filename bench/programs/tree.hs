-- A large heap and a deep stack: the height of a search tree.
data Set = Empty | Fork Set Integer Set

noise state = state : noise ((state * 1103 + 4321) `mod` 1000003)

with new Empty = Fork Empty new Empty
with new whole@(Fork low key high)
  | new < key = Fork (with new low) key high
  | new > key = Fork low key (with new high)
  | otherwise = whole

height Empty = 0
height (Fork low _ high) = 1 + max (height low) (height high)

size = 200000

main = print (height (foldr with Empty (take size (noise 7))))
