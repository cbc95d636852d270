package io.gatehouse.web.core.component;

import io.gatehouse.persistence.links.Need;
import io.gatehouse.persistence.links.RefusedUrlStore;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.page.LogText;
import java.time.Clock;

/** Adds to the record of all nodes what one filter has refused, or would have. Rules are learnt from that. */
public final class RefusalLog {
    private static final int MAX_TEXT = 200;

    private final String site;
    private final String filter;
    private final RefusalQueue queue;
    private final Clock clock;

    public RefusalLog(Setup setup) {
        site = setup.context().host() + setup.context().path();
        filter = setup.name();
        clock = setup.services().clock();
        RefusedUrlStore store = new RefusedUrlStore(setup.services().database().pool());
        queue = setup.shared(RefusalQueue.class, RefusalQueue.class, () -> new RefusalQueue(store));
    }

    /** Nothing is learnt from a path that cannot be kept as it is. */
    public void add(Exchange exchange, RefusedUrlStore.Outcome outcome, String path, String reason, Need need) {
        String kept = shortened(path);
        queue.add(new RefusedUrlStore.Entry(
                new RefusedUrlStore.Group(
                        site,
                        filter,
                        outcome,
                        kept,
                        shortened(reason),
                        kept.equals(path) ? need : Need.NOTHING,
                        shortened(exchange.placement().base())),
                1,
                clock.instant()));
    }

    public static String shortened(String text) {
        return LogText.of(text.length() > MAX_TEXT ? text.substring(0, MAX_TEXT) + "..." : text);
    }
}
