// Package library has what libzmq 4.3.4 and OpenPGM 5.3.128 take and refuse, where the simulator knows no such limit.
package library

import (
	"cmp"
	"fmt"
	"math"

	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/packetsize"
	"pgmsim/internal/base/prose"
	"pgmsim/internal/base/units"
	"pgmsim/pgm"
)

// The profiles of the two.
const (
	ZeroMQ  = "zeromq"
	OpenPGM = "openpgm"
)

// IsProfile is true for those. Their users run an application, and have no PGM routers.
func IsProfile(profile string) bool { return profile == ZeroMQ || profile == OpenPGM }

// Their limits.
const (
	// MostZeroMQKbps is the largest ZMQ_RATE whose bytes a second fit in an int. A larger one aborts the process.
	MostZeroMQKbps = math.MaxInt32 / (units.BitsPerKbit / units.BitsPerByte)
	// DefaultSendQueue is ZMQ_SNDHWM's.
	DefaultSendQueue = 1000
	// MostRetries is for each of OpenPGM's two counts. The least is 1.
	MostRetries = math.MaxUint8

	mostFragments    = 16
	mostMessageBytes = math.MaxUint16
)

// LossWarning goes with any loss under libzmq. What it tells of depends on a race, and is not simulated.
const LossWarning = "Under libzmq a real loss can cost far more: one packet that is never repaired may stop a " +
	"subscriber for good, with no error, or hand it corrupt messages."

// NoMarkNotice goes with a predicted loss for a sender without a mark.
const NoMarkNotice = "the predicted loss is for ZMQ_SNDHWM = 0; with any other, such as libzmq's default, " +
	"give it as protocol.send_queue"

// BacklogWarning is for a sender that was simulated without a mark. It is empty if libzmq's default would do.
// A publisher hears of free room only at each half of its mark, so half of it can be too much.
func BacklogWarning(mostWaiting float64) string {
	drops := "silently drops those beyond"
	switch {
	case mostWaiting <= DefaultSendQueue/2:
		return ""
	case mostWaiting <= DefaultSendQueue:
		drops = "may silently drop those beyond half of"
	}
	return fmt.Sprintf("Up to %s messages waited at the sender, and libzmq %s ZMQ_SNDHWM, which is %s by default. "+
		"Raise that option, or give it as protocol.send_queue to see the loss.",
		prose.Count(mostWaiting), drops, prose.Count(DefaultSendQueue))
}

// MTUBytes is that of some settings, which may leave it open.
func MTUBytes(s *pgm.Settings) int { return cmp.Or(s.MTUBytes, packetsize.DefaultMTU) }

// Notices tell of what the simulator will send as it stands, and a profile's library would refuse or split.
func Notices(profile string, s *pgm.Scenario) []string {
	var notices []string
	switch profile {
	case ZeroMQ:
		notices = []string{splitByZeroMQ(s), rateBeyond(s, "libzmq", MostZeroMQKbps*units.BitsPerKbit)}
	case OpenPGM:
		notices = []string{
			splitByOpenPGM(s), tooManyFragments(s), beyondBucket(s), ownSendQueue(s),
			rateBeyond(s, "OpenPGM", math.MaxInt32*units.BitsPerByte),
		}
	}
	return lists.Filter(notices, func(notice string) bool { return notice != "" })
}

func ownSendQueue(s *pgm.Scenario) string {
	if s.Settings.SendQueue == 0 {
		return ""
	}
	return "OpenPGM has no send queue, so protocol.send_queue stands for one in your application"
}

func rateBeyond(s *pgm.Scenario, name string, mostBps float64) string {
	const digits = 4
	bps := s.Settings.RateLimitBps
	leastBps := float64(MTUBytes(&s.Settings) * units.BitsPerByte)
	if bps <= 0 || bps >= leastBps && bps <= mostBps {
		return ""
	}
	return fmt.Sprintf("%s takes a rate limit from %s to %s, and fails with any other; change protocol.rate_limit",
		name, units.Rate(leastBps, digits), units.Rate(math.Floor(mostBps/1e7)*1e7, digits))
}

// The bytes of a packet beside its payload.
const (
	wholeOverhead    = 52 // IP, UDP and PGM
	FragmentOverhead = 72
	zeroMQOverhead   = 84 // with the offset of the first message, and its framing
	udpBytes         = 8
)

// room is the most payload in a packet.
func room(s *pgm.Settings, overhead int) int {
	if s.Headers == pgm.IPHeaders {
		overhead -= udpBytes
	}
	return MTUBytes(s) - overhead
}

func splitNotice(name string, t pgm.Traffic, most int) string {
	remedy := fmt.Sprint("set traffic.packet_size to ", most)
	if t.MessageBytes == 0 && t.Recording == nil {
		remedy += fmt.Sprint(" and traffic.message_size to ", t.PacketBytes)
	}
	return fmt.Sprintf("packets of up to %d bytes are simulated whole, but %s splits them at %d to fit the MTU, "+
		"and so loses more; %s, or raise protocol.mtu", t.PacketBytes, name, most, remedy)
}

func splitByZeroMQ(s *pgm.Scenario) string {
	most := room(&s.Settings, zeroMQOverhead)
	if s.Traffic.PacketBytes <= most {
		return ""
	}
	return splitNotice("libzmq", s.Traffic, most)
}

// Fragments returns into how many packets OpenPGM cuts the largest message.
func Fragments(s *pgm.Scenario) int {
	bytes := s.Traffic.LargestMessageBytes()
	if bytes <= room(&s.Settings, wholeOverhead) {
		return 1
	}
	most := room(&s.Settings, FragmentOverhead)
	return (bytes + most - 1) / most
}

func splitByOpenPGM(s *pgm.Scenario) string {
	most := room(&s.Settings, FragmentOverhead)
	if Fragments(s) == 1 || s.Traffic.PacketBytes <= most {
		return ""
	}
	return splitNotice("OpenPGM", s.Traffic, most)
}

func tooManyFragments(s *pgm.Scenario) string {
	fragments := mostFragments
	if s.Settings.Window.Packets > 0 {
		fragments = min(fragments, s.Settings.Window.Packets)
	}
	most := min(fragments*room(&s.Settings, FragmentOverhead), mostMessageBytes)
	bytes := s.Traffic.LargestMessageBytes()
	if Fragments(s) == 1 || bytes <= most {
		return ""
	}
	return fmt.Sprintf("a message of %d bytes arrives here, but OpenPGM refuses one of over %d, as it sends at most "+
		"%d fragments; cut the messages up", bytes, most, fragments)
}

func beyondBucket(s *pgm.Scenario) string {
	bytesPerSecond := math.Floor(s.Settings.RateLimitBps / units.BitsPerByte)
	bucketBytes := math.Floor(bytesPerSecond / units.MsPerSecond)
	if bucketBytes < float64(MTUBytes(&s.Settings)) {
		bucketBytes = bytesPerSecond
	}
	bytes := s.Traffic.LargestMessageBytes()
	overhead := MTUBytes(&s.Settings) - room(&s.Settings, FragmentOverhead)
	if s.Settings.RateLimitBps <= 0 || Fragments(s) == 1 || float64(bytes+Fragments(s)*overhead) <= bucketBytes {
		return ""
	}
	return fmt.Sprintf("a message of %d bytes arrives here, but never leaves an OpenPGM socket that does not block, "+
		"as its bucket holds %.0f bytes at this rate limit; cut the messages up", bytes, bucketBytes)
}
