// Package pgmwire has the codes of RFC 3208's wire format that the reader and the writer of captures share.
package pgmwire

// IPProtocol is PGM's number in an IP header.
const IPProtocol = 113

// The types of packet (section 8). ACKs are not in the RFC, and take the type that pgmcc uses.
const (
	SPM   = 0x00
	POLL  = 0x01
	POLR  = 0x02
	ODATA = 0x04
	RDATA = 0x05
	NAK   = 0x08
	NNAK  = 0x09
	NCF   = 0x0a
	SPMR  = 0x0c
	ACK   = 0x0d
)

// The flags of the common header, where Wireshark and OpenPGM have them. Section 8 counts its bits from the other end.
const (
	FlagOptions            = 0x01
	FlagNetworkSignificant = 0x02
	FlagVariableLength     = 0x40
	FlagParity             = 0x80
)

// The families of an address, each with the 16 reserved bits after it.
const (
	FamilyIPv4 = 1 << 16
	FamilyIPv6 = 2 << 16
)

// The types of option (sections 9, 11.8 and 15.4).
const (
	OptLength     = 0x00
	OptNAKList    = 0x02
	OptJoin       = 0x03
	OptNAKBackoff = 0x04
	OptRedirect   = 0x07
	OptParityPrm  = 0x08
	OptParityGrp  = 0x09
	OptCurrTGSize = 0x0a
	OptEnd        = 0x80
)

// The bits of OPT_PARITY_PRM, where Wireshark and OpenPGM have them. Section 11.8.1 has them the other way round.
const (
	ParityProactive = 0x01
	ParityOnDemand  = 0x02
)
