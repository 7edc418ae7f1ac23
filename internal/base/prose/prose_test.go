package prose

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

const accented = "e\u0301" // two runes in one column

func TestCountsHaveSeparatorsAndPlurals(t *testing.T) {
	for x, want := range map[float64]string{999: "999", 1000: "1,000", 123456: "123,456", 1234567.6: "1,234,568"} {
		if got := Count(x); got != want {
			t.Errorf("%v: got %q, want %q", x, got, want)
		}
	}
	for n, want := range map[int]string{0: "0 runs", 1: "1 run", 2000: "2,000 runs"} {
		if got := Counted(n, "run"); got != want {
			t.Errorf("%d: got %q, want %q", n, got, want)
		}
	}
}

func TestWidthCountsColumns(t *testing.T) {
	for text, want := range map[string]int{"": 0, "a b": 3, "±†…": 3, "東京": 4, accented: 1} {
		if got := Width(text); got != want {
			t.Errorf("%q is %d wide, want %d", text, got, want)
		}
	}
}

func TestShortenKeepsWholeLettersAndNoControls(t *testing.T) {
	for _, c := range []struct {
		text  string
		width int
		want  string
	}{
		{"abcde", 5, "abcde"}, {"abcde", 4, "abc…"}, {"abcde", 1, "…"},
		{"東京都", 6, "東京都"}, {"東京都", 5, "東京…"}, {"東京都", 4, "東…"},
		{accented + accented + accented, 2, accented + "…"},
		{"a\nb\x1b[2J\u009b", 20, "a b [2J "},
	} {
		if got := Shorten(c.text, c.width); got != c.want {
			t.Errorf("%q in %d: got %q, want %q", c.text, c.width, got, c.want)
		}
	}
}

func TestWrapFillsEachLine(t *testing.T) {
	for _, c := range []struct {
		text  string
		width int
		want  []string
	}{
		{" ", 5, nil},
		{"ab  cd\nef", 8, []string{"ab cd ef"}},
		{"ab cd ef", 7, []string{"ab cd", "ef"}},
		{"ab cd ef", 4, []string{"ab", "cd", "ef"}},
		{"a overlong b c", 3, []string{"a", "overlong", "b c"}},
		{"by 12 ± 3 ms", 8, []string{"by", "12 ± 3", "ms"}},
		{"東 京", 4, []string{"東", "京"}},
		{"東京都庁舎 a", 4, []string{"東京", "都庁", "舎 a"}},
		{"東京都", 5, []string{"東京", "都"}},
		{"東京", 1, []string{"東", "京"}},
	} {
		if diff := cmp.Diff(c.want, Wrap(c.text, c.width)); diff != "" {
			t.Errorf("%q in %d (-want +got):\n%s", c.text, c.width, diff)
		}
	}
}
