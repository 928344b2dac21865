package fixgw

import (
	"crypto/tls"
	"io"
	"net"
	"time"
)

// lingerTime is how long a client has to close its side after ours.
const lingerTime = 500 * time.Millisecond

// longAgo is a deadline that has passed.
var longAgo = time.Unix(1, 0)

// hangUp closes a socket at once. Closing TLS properly could wait for the client.
func hangUp(socket net.Conn) {
	if secure, ok := socket.(*tls.Conn); ok {
		socket = secure.NetConn()
	}
	_ = socket.Close() // it may be closed already
}

// linger closes a socket after the client has. With input unread, a close would
// be a reset, and the client might never see the Logout that says why.
func linger(socket net.Conn) {
	defer hangUp(socket)
	half, ok := socket.(interface{ CloseWrite() error })
	if ok && socket.SetDeadline(time.Now().Add(lingerTime)) == nil && half.CloseWrite() == nil {
		_, _ = io.Copy(io.Discard, socket) // however it ends, the wait is over
	}
}
