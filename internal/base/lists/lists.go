// Package lists has what package slices lacks. Each function keeps the order, and changes no argument.
package lists

import "slices"

// Map returns what convert makes of each item. It is never nil, so JSON has a list for it.
func Map[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// TryMap is Map for a conversion that can fail. It returns nil and the first error, if there is one.
func TryMap[T, U any](items []T, convert func(T) (U, error)) (converted []U, err error) {
	converted = make([]U, len(items))
	for i, item := range items {
		converted[i], err = convert(item)
		if err != nil {
			return nil, err
		}
	}
	return converted, nil
}

// Combine is Map for two lists side by side. It ends with the shorter.
func Combine[T, U any](a, b []T, convert func(a, b T) U) []U {
	converted := make([]U, min(len(a), len(b)))
	for i := range converted {
		converted[i] = convert(a[i], b[i])
	}
	return converted
}

// Filter returns the items that are wanted, or nil if none is.
func Filter[T any](items []T, isWanted func(T) bool) []T {
	var wanted []T
	for _, item := range items {
		if isWanted(item) {
			wanted = append(wanted, item)
		}
	}
	return wanted
}

// Distinct returns the first of each set of equal items.
func Distinct[T comparable](items []T) []T {
	seen := map[T]bool{}
	return Filter(items, func(item T) bool {
		isNew := !seen[item]
		seen[item] = true
		return isNew
	})
}

// Set returns a map that is true for the items.
func Set[T comparable](items []T) map[T]bool {
	set := make(map[T]bool, len(items))
	for _, item := range items {
		set[item] = true
	}
	return set
}

// GroupBy gathers the items that have one key. The groups are in the order of their first items.
func GroupBy[T any, K comparable](items []T, keyOf func(T) K) [][]T {
	var groups [][]T
	positions := map[K]int{}
	for _, item := range items {
		key := keyOf(item)
		if _, ok := positions[key]; !ok {
			positions[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[positions[key]] = append(groups[positions[key]], item)
	}
	return groups
}

// Find returns the first item that is wanted, or else the zero value.
func Find[T any](items []T, isWanted func(T) bool) (item T, ok bool) {
	if at := slices.IndexFunc(items, isWanted); at >= 0 {
		return items[at], true
	}
	return item, false
}

// Sum adds up what each item amounts to.
func Sum[T any, N int | int64 | float64](items []T, amountOf func(T) N) (sum N) {
	for _, item := range items {
		sum += amountOf(item)
	}
	return sum
}
