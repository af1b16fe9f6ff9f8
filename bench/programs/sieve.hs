-- An endless list through ever more filters: one of the primes.
strike (prime : candidates) = prime : strike [n | n <- candidates, mod n prime /= 0]

size = 4000

main = print (strike [2 ..] !! size)
