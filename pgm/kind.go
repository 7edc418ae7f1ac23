package pgm

import "pgmsim/pgm/internal/role"

// A Kind is a type of packet.
type Kind uint8

// The kinds. ACK is any report to a congestion control.
const (
	ODATA = Kind(role.ODATA)
	RDATA = Kind(role.RDATA)
	NCF   = Kind(role.NCF)
	SPM   = Kind(role.SPM)
	NAK   = Kind(role.NAK)
	ACK   = Kind(role.ACK)
	SPMR  = Kind(role.SPMR) // a request for an SPM
	// Parity is ODATA or RDATA with OPT_PARITY. Its number is the first of its transmission group.
	Parity = Kind(role.Parity)
	NNAK   = Kind(role.NNAK) // a null NAK, by which a repairer tells the sender of a loss
	POLL   = Kind(role.POLL) // a router's search for off-tree repairers
	POLR   = Kind(role.POLR) // a repairer's answer
)

func (k Kind) String() string { return role.Kind(k).String() }

func (k Kind) goesUp() bool { return role.Kind(k).GoesUp() }
