package io.gatehouse.web.component;

import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.Next;

/** The part of a request's chain that still lies ahead. */
public interface Onward {
    static Onward of(Exchange exchange) {
        return exchange.get(Onward.class).orElseThrow();
    }

    /** The same way for another request. It can be taken after this one has ended. */
    Next fork(Exchange other);

    /** Ends the chain at another servlet. The filters ahead still run, and then those mapped to its name. */
    void divertTo(String servlet);

    boolean isDiverted();
}
