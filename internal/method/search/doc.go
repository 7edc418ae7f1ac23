// Package search places servers by simulation.
//
// It starts from the heuristics, the model's optimum, a greedy choice by a cheap estimate of the mean of maxima, and,
// where the prediction applies, the servers of method predicted. Each step measures the effect of adding or removing
// one server, pairs the best of each into moves, and races those: all run on the same seeds, and each round drops the
// worse half. With 150 placements or fewer, it races them all. A twentieth of the budget judges the answer on fresh
// seeds.
package search
