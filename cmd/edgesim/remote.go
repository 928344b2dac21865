package main

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/internal/control/api"
	"github.com/edgesim/edgesim/internal/server"
)

// remote is the running exchange that a command controls.
type remote struct{ api.Client }

// remoteCommand makes cmd a client of the control API, with the flags that say where that is.
func remoteCommand(cmd *cobra.Command, run func(ctx context.Context, r remote, args []string) error) *cobra.Command {
	var address, token, authority string
	f := cmd.Flags()
	f.StringVar(&address, "http", "", "the exchange's control API, as `ADDR` or a URL (default $EDGESIM_HTTP, or "+server.DefaultHTTPAddr+")")
	f.StringVar(&token, "token", "", "the control API's `TOKEN` (default $EDGESIM_TOKEN)")
	f.StringVar(&authority, "ca", "", "use TLS, and trust the certificate in this PEM `FILE` (default $EDGESIM_CA)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		r := remote{api.Client{
			Address: cmp.Or(address, os.Getenv("EDGESIM_HTTP"), server.DefaultHTTPAddr),
			Token:   cmp.Or(token, os.Getenv("EDGESIM_TOKEN")),
		}}
		if err := r.trust(cmp.Or(authority, os.Getenv("EDGESIM_CA"))); err != nil {
			return err
		}
		err := run(cmd.Context(), r, args)
		if refusal, ok := errors.AsType[*api.Error](err); ok && refusal.Status == http.StatusUnauthorized {
			return fmt.Errorf("%s needs its token; give it with --token or EDGESIM_TOKEN", r.Address)
		}
		return err
	}
	return cmd
}

func (r *remote) trust(file string) error {
	if file == "" {
		return nil
	}
	pem, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	roots := x509.NewCertPool()
	if !roots.AppendCertsFromPEM(pem) {
		return fmt.Errorf("%s holds no PEM certificate", file)
	}
	r.Transport = &http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots}}
	if !strings.Contains(r.Address, "://") {
		r.Address = "https://" + r.Address
	}
	return nil
}

const defaultMarket = "EDGX"

// marketFlag says which market a session is on.
func marketFlag(cmd *cobra.Command) *string {
	name := cmd.Flags().String("market", defaultMarket, "the session's `MARKET`")
	completeWith(cmd, "market", "EDGX", "EDGA", "CBOE")
	return name
}

// orderScope narrows the search for an order by name.
type orderScope struct{ market, session string }

func (s *orderScope) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&s.market, "market", "", "look only on this `MARKET`")
	cmd.Flags().StringVar(&s.session, "session", "", "look only among the orders of this `SESSION`")
}

// findOrders returns the order whose OrderID is name, then those whose ClOrdID
// is, newest first. It returns at least one.
func (r remote) findOrders(ctx context.Context, name string, scope orderScope) ([]api.Order, error) {
	keys := []string{"cl_ord_id"}
	if _, err := engine.ParseOrderID(name); err == nil {
		keys = []string{"order_id", "cl_ord_id"}
	}
	var found []api.Order
	for _, key := range keys {
		var orders []api.Order
		query := url.Values{key: {name}, "market": {scope.market}, "firm": {scope.session}}
		if err := r.Get(ctx, api.Path("orders")+"?"+query.Encode(), &orders); err != nil {
			return nil, err
		}
		for _, o := range orders {
			if len(found) == 0 || found[0].OrderID != o.OrderID {
				found = append(found, o)
			}
		}
	}
	if len(found) == 0 || name == "" {
		return nil, fmt.Errorf("no order has the OrderID or ClOrdID %q, or it finished too long ago", name)
	}
	return found, nil
}

func orderPath(o api.Order, rest ...string) string {
	return api.Path(append([]string{"markets", o.Market.String(), "orders", o.OrderID}, rest...)...)
}

func sessionPath(market, id string, rest ...string) string {
	return api.Path(append([]string{"markets", market, "sessions", id}, rest...)...)
}

// plain quotes a client's text if it holds anything that a terminal would act on.
func plain[Text ~string](text Text) string {
	if strings.ContainsFunc(string(text), func(r rune) bool { return !strconv.IsPrint(r) }) {
		return strconv.Quote(string(text))
	}
	return string(text)
}
