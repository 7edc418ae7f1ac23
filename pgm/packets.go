package pgm

import (
	"cmp"

	"pgmsim/internal/base/packetsize"
	"pgmsim/pgm/internal/role"
	"pgmsim/pgm/internal/session"
	"pgmsim/pgm/internal/traffic"
)

// This file works out the sizes of packets.

// The parts of a real packet, in bytes (RFC 3208, sections 8 and 9).
const (
	udpHeader      = 8
	commonHeader   = 16
	dataFields     = 8
	spmFields      = 20
	nakFields      = 20
	pollFields     = 28
	polrFields     = 8
	fragmentOption = 20 // with the option that gives the options' length
)

// headerBytes has the options that all packets of a kind carry.
func (s *Settings) headerBytes() [role.Kinds]int {
	bytes := s.bareHeaderBytes()
	for kind, options := range s.standingOptions() {
		if options > 0 {
			bytes[kind] += session.OptionBytes(0) + options*session.OptionBytes(1)
		}
	}
	return bytes
}

// standingOptions counts OPT_PARITY_PRM and OPT_JOIN.
func (s *Settings) standingOptions() (options [role.Kinds]int) {
	if s.hasParity() {
		options[role.SPM]++
	}
	if s.JoinHistory > 0 {
		options[role.SPM]++
		options[role.ODATA]++
	}
	return options
}

func (s *Settings) bareHeaderBytes() [role.Kinds]int {
	if s.Headers == "" {
		const header, request = packetsize.Header, packetsize.NAK
		return [role.Kinds]int{
			role.ODATA: header, role.RDATA: header, role.Parity: header, role.NCF: header, role.SPM: packetsize.SPM,
			role.NAK: request, role.NNAK: request, role.ACK: request,
			role.SPMR: request, role.POLL: request, role.POLR: request,
		}
	}
	common := packetsize.IPHeader + commonHeader
	if s.Headers != IPHeaders {
		common += udpHeader
	}
	data := common + dataFields
	if s.Headers == ZeroMQHeaders {
		data += packetsize.ZeroMQOffset
	}
	request := common + nakFields
	return [role.Kinds]int{
		role.ODATA: data, role.RDATA: data, role.SPM: common + spmFields,
		role.NCF: request, role.NAK: request, role.ACK: request, role.SPMR: common,
		role.Parity: data, role.NNAK: request, role.POLL: common + pollFields, role.POLR: common + polrFields,
	}
}

func (s *Settings) mtuBytes() int { return cmp.Or(s.MTUBytes, packetsize.DefaultMTU) }

// newFormat lets the framing of one message come on top of PacketBytes, so that a message of that size fits.
func (s *Scenario) newFormat() traffic.Format {
	f := traffic.Format{ZeroMQ: s.Settings.Headers == ZeroMQHeaders}
	f.CapacityBytes = f.Framed(s.Traffic.PacketBytes)
	if s.Settings.Headers == IPHeaders || s.Settings.Headers == UDPHeaders {
		f.FragmentBytes = fragmentOption
	}
	f.Packs = s.Settings.Packing && s.messagesCanWait(f)
	if f.Packs && !s.Traffic.hasMessages() {
		// libzmq fills a packet as far as OpenPGM would fill a fragment.
		fits := s.Settings.mtuBytes() - s.Settings.headerBytes()[role.ODATA] - fragmentOption
		f.CapacityBytes = max(f.CapacityBytes, fits)
	}
	return f
}

// messagesCanWait is false where each message is sure to leave before the next is offered.
func (s *Scenario) messagesCanWait(alone traffic.Format) bool {
	t := s.Traffic
	switch {
	case t.Recording != nil || t.BurstMessages > 1 || t.Poisson || t.Control.scheme() != session.NoScheme:
		return true
	case s.Settings.RateLimitBps == 0:
		return false
	}
	isTooLow := s.Settings.RateLimitBps > 0 && s.Settings.RateLimitBps < s.countedBps(alone)
	sharesLimit := s.Settings.RepairsInLimit || s.Settings.FECProactive > 0
	return isTooLow || sharesLimit || alone.Packets(t.messageBytes()) > 1
}

// hasOneSize reports whether all data packets are equally large.
func (s *Scenario) hasOneSize(f traffic.Format) bool {
	t := &s.Traffic
	return !f.Packs && t.Recording == nil && f.Packets(t.messageBytes()) == 1 &&
		t.lastMessageBytes() == t.messageBytes()
}

// offeredBps is the traffic's rate if each message goes alone, in packets with so many bytes of headers.
func (s *Scenario) offeredBps(f traffic.Format, headerBytes int) float64 {
	bytes := s.Traffic.messageBytes()
	return float64(f.Payload(bytes)+f.Packets(bytes)*headerBytes) * nsPerByteAt1Bps / s.Traffic.messageIntervalNs()
}

// countedHeaderBytes are those that a rate limit counts.
func (s *Settings) countedHeaderBytes() int {
	if s.LimitsCountHeaders {
		return s.headerBytes()[role.ODATA]
	}
	return 0
}

// countedBps is the traffic's rate as a limit counts it.
func (s *Scenario) countedBps(f traffic.Format) float64 {
	return s.offeredBps(f, s.Settings.countedHeaderBytes())
}
