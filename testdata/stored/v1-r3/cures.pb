Ë
rf74970d79652ac5esmall_receive_window ((:S
protocol.receive_window=205the socket option ZMQ_RECOVERY_IVL of the subscribersB! Û´Võ¤T@small_receive_windowJ	Uœ}ø›[@Rprotocol.receive_window}ÏGHx