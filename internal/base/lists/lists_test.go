package lists

import (
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func check[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func isShort(word string) bool { return len(word) == 1 }

func TestTheOrderIsKeptAndTheArgumentToo(t *testing.T) {
	words := []string{"cc", "b", "aa", "b", "a"}
	check(t, "Map", Map(words, strings.ToUpper), []string{"CC", "B", "AA", "B", "A"})
	check(t, "Combine", Combine(words, []string{"c", "a"}, strings.Count), []int{2, 0})
	check(t, "Filter", Filter(words, isShort), []string{"b", "b", "a"})
	check(t, "Distinct", Distinct(words), []string{"cc", "b", "aa", "a"})
	check(t, "GroupBy", GroupBy(words, isShort), [][]string{{"cc", "aa"}, {"b", "b", "a"}})
	check(t, "Set", Set(words), map[string]bool{"a": true, "aa": true, "b": true, "cc": true})
	check(t, "Sum", Sum(words, func(word string) int { return len(word) }), 7)
	check(t, "the argument", words, []string{"cc", "b", "aa", "b", "a"})
}

func TestOnlyMapIsNeverNil(t *testing.T) {
	check(t, "Map", Map(nil, strings.ToUpper), []string{})
	check(t, "Filter", Filter([]string{"long"}, isShort), nil)
	check(t, "Distinct", Distinct([]string{}), nil)
	check(t, "GroupBy", GroupBy([]string{}, isShort), nil)
}

func TestFindTakesTheFirstOrNothing(t *testing.T) {
	word, ok := Find([]string{"b", "cc", "a"}, isShort)
	check(t, "one of two", []any{word, ok}, []any{"b", true})
	word, ok = Find([]string{"cc"}, isShort)
	check(t, "none", []any{word, ok}, []any{"", false})
}

func TestTryMapStopsAtTheFirstError(t *testing.T) {
	numbers, err := TryMap([]string{"2", "1"}, strconv.Atoi)
	check(t, "no error", []any{numbers, err}, []any{[]int{2, 1}, nil})
	numbers, err = TryMap([]string{"2", "b", "a"}, strconv.Atoi)
	check(t, "the list", numbers, nil)
	check(t, "the error", err.Error(), `strconv.Atoi: parsing "b": invalid syntax`)
}
