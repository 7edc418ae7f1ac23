package observe

import "testing"

func TestZeroMQsFramesAreKnown(t *testing.T) {
	for _, c := range []struct {
		name, data string
		dataBytes  int
		want       bool
	}{
		{"two that fill it", "\x03\x01ab\x02\x00c", 7, true},
		{"a long one that goes on", "\xff\x00\x00\x00\x00\x00\x00\x0a\xe6\x00a", 1426, true},
		{"one that the snap length cuts", "\x21\x00a", 34, true},
		{"one that overruns a short packet", "\x21\x00a", 3, false},
		{"zeros", "\x00\x00\x00\x00", 4, false},
		{"unknown flags", "\x03\x07ab", 4, false},
	} {
		if got := areFrames([]byte(c.data), 0, c.dataBytes); got != c.want {
			t.Errorf("%s: %v", c.name, got)
		}
	}
}
