package io.gatehouse.web.core.cookie;

import io.gatehouse.http.Cookies;
import io.gatehouse.web.core.exchange.Exchange;
import java.util.Collection;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The cookies that the gateway itself has put into a request. Rules further in are about the client's, and spare these. */
public record AddedCookies(Set<Cookies.Pair> pairs) {

    public static AddedCookies of(Exchange exchange) {
        return exchange.get(AddedCookies.class).orElse(new AddedCookies(Set.of()));
    }

    public static void note(Exchange exchange, Collection<Cookies.Pair> added) {
        exchange.put(
                AddedCookies.class,
                new AddedCookies(Stream.concat(of(exchange).pairs.stream(), added.stream())
                        .collect(Collectors.toSet())));
    }
}
