package io.gatehouse.web.core.exchange;

import jakarta.servlet.FilterChain;

/** The part of a request's chain that still lies ahead. */
public interface RemainingChain extends FilterChain {
    static RemainingChain of(Exchange exchange) {
        return exchange.get(RemainingChain.class).orElseThrow();
    }

    /** The same way for another request. It can be taken after this one has ended. */
    Next fork(Exchange other);

    /** Ends the chain at another servlet. The filters ahead still run, and then those mapped to its name. */
    void divertTo(String servlet);

    boolean isDiverted();
}
