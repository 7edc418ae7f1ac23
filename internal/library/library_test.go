package library

import (
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
	"pgmsim/pgm"
)

func TestEachLimitHasItsNoticeAndNoneComesEarly(t *testing.T) {
	for _, c := range []struct {
		profile                   string
		packetBytes, messageBytes int
		limitBps                  float64
		want                      string
	}{
		{ZeroMQ, 1416, 0, 17_179_869e3, ""},
		{ZeroMQ, 1417, 0, 1e6, "set traffic.packet_size to 1416 and traffic.message_size to 1417"},
		{ZeroMQ, 1416, 1e6, 1e6, ""},
		{ZeroMQ, 1000, 0, 17_179_870e3, "libzmq takes a rate limit from 12 kbit/s to 17.17 Gbit/s"},
		{ZeroMQ, 1000, 0, 11e3, "libzmq takes a rate limit"},
		{OpenPGM, 1448, 0, 1e6, ""},
		{OpenPGM, 1449, 0, 1e6, "splits them at 1428"},
		{OpenPGM, 5000, 100, 1e6, ""},
		{OpenPGM, 1428, 16 * 1428, 1e6, ""},
		{OpenPGM, 1428, 16*1428 + 1, 1e6, "refuses one of over 22848"},
		{OpenPGM, 1428, 20_000, 100e6, "its bucket holds 12500 bytes"},
		{OpenPGM, 1428, 20_000, 200e6, ""},
		{"local", 5000, 1e6, 1, ""},
	} {
		s := &pgm.Scenario{Settings: Must(pgm.Profile(c.profile))}
		s.Settings.RateLimitBps = c.limitBps
		s.Traffic = pgm.Traffic{PacketBytes: c.packetBytes, MessageBytes: c.messageBytes}
		got := strings.Join(Notices(c.profile, s), "\n")
		if !strings.Contains(got, c.want) || c.want == "" && got != "" || strings.Contains(got, "\n") {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestTheBacklogWarningStartsAtHalfOfTheDefault(t *testing.T) {
	for waiting, want := range map[float64]string{500: "", 501: "may silently drop", 1001: "libzmq silently drops"} {
		if got := BacklogWarning(waiting); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%v: got %q, want %q", waiting, got, want)
		}
	}
}

func TestASendQueueIsNoOptionOfOpenPGM(t *testing.T) {
	for profile, want := range map[string]int{ZeroMQ: 0, OpenPGM: 1} {
		s := &pgm.Scenario{Settings: Must(pgm.Profile(profile)), Traffic: pgm.Traffic{PacketBytes: 1000}}
		s.Settings.SendQueue = 10
		if got := Notices(profile, s); len(got) != want {
			t.Errorf("%s: got %q", profile, got)
		}
	}
}
