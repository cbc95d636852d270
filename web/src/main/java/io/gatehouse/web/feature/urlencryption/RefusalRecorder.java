package io.gatehouse.web.feature.urlencryption;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gatehouse.persistence.links.Need;
import io.gatehouse.persistence.links.RefusedUrlStore;
import io.gatehouse.persistence.links.RefusedUrlStore.Outcome;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.page.LogText;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Logger;

/** Records what one filter refuses, or would refuse, and logs the latter. */
final class RefusalRecorder {
    private static final Logger LOG = Logger.getLogger(UrlEncryptionFilter.class.getName());
    private static final int MAX_TEXT = 200;
    private static final int MAX_LOGGED = 1000;

    /** {@code path} is decoded. */
    record Finding(String path, BadLink fault) {}

    private final String site;
    private final String filter;
    private final RefusalQueue queue;
    private final Clock clock;

    /** For the log alone, and begun anew with each configuration. */
    private final Cache<List<String>, AtomicLong> counts = Caffeine.newBuilder()
            .maximumSize(MAX_LOGGED)
            .executor(Runnable::run)
            .build();

    RefusalRecorder(Setup setup) {
        site = setup.context().host() + setup.context().path();
        filter = setup.name();
        clock = setup.services().clock();
        RefusedUrlStore store = new RefusedUrlStore(setup.services().database().pool());
        queue = setup.shared(RefusalQueue.class, RefusalQueue.class, () -> new RefusalQueue(store));
    }

    /** Lets a request go on in spite of its findings, and records them with what became of it. */
    void around(Exchange exchange, List<Finding> findings, Next rest) throws IOException, ServletException {
        if (findings.isEmpty()) {
            rest.proceed();
            return;
        }
        findings.forEach(this::log);
        AtomicBoolean served = new AtomicBoolean();
        exchange.beforeServlet(() -> {
            served.set(true);
            return true;
        });
        exchange.reply().always(reply -> {
            // A login page is no answer of the application; a copy in the cache is one.
            boolean answered = served.get()
                    || requireNonNullElse(reply.headers().joined("Cache-Status"), "")
                            .contains("; hit");
            findings.forEach(finding ->
                    record(exchange, finding, answered && reply.status() < 400 ? Outcome.ACCEPTED : Outcome.FAILED));
        });
        rest.proceed();
    }

    private void log(Finding finding) {
        String path = shown(finding.path);
        String reason = shortened(finding.fault.reason());
        long count = requireNonNull(counts.get(List.of(path, reason), any -> new AtomicLong()))
                .incrementAndGet();
        if (String.valueOf(count).matches("10*")) {
            LOG.info("'" + filter + "' would refuse " + path + " (" + reason + "). Count: " + count + ".");
        }
    }

    void record(Exchange exchange, Finding finding, Outcome outcome) {
        String path = shown(finding.path);
        Need need = path.equals(finding.path) ? finding.fault.need() : Need.NOTHING;
        queue.add(new RefusedUrlStore.Entry(
                new RefusedUrlStore.Group(
                        site,
                        filter,
                        outcome,
                        path,
                        shortened(finding.fault.reason()),
                        need,
                        shortened(exchange.placement().base())),
                1,
                clock.instant()));
    }

    /** With "..." for a token that did not open. */
    private static String shown(String path) {
        int token = LinkSyntax.findToken(path);
        return shortened(token < 0 ? path : path.substring(0, token) + "...");
    }

    private static String shortened(String text) {
        return LogText.of(text.length() > MAX_TEXT ? text.substring(0, MAX_TEXT) + "..." : text);
    }
}
