package io.gatehouse.web.feature.urlencryption;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gatehouse.persistence.links.RefusedUrlStore.Outcome;
import io.gatehouse.web.core.component.RefusalLog;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Logger;

/** Records what one filter refuses, or would refuse, and logs the latter. */
final class RefusalRecorder {
    private static final Logger LOG = Logger.getLogger(UrlEncryptionFilter.class.getName());

    private static final int MAX_LOGGED = 1000;

    /** {@code path} is decoded. */
    record Finding(String path, BadLink fault) {}

    private final String filter;
    private final RefusalLog record;

    /** For the log alone, and begun anew with each configuration. */
    private final Cache<List<String>, AtomicLong> counts = Caffeine.newBuilder()
            .maximumSize(MAX_LOGGED)
            .executor(Runnable::run)
            .build();

    RefusalRecorder(Setup setup) {
        filter = setup.name();
        record = new RefusalLog(setup);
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
        String path = RefusalLog.shortened(shown(finding.path));
        String reason = RefusalLog.shortened(finding.fault.reason());
        long count = requireNonNull(counts.get(List.of(path, reason), any -> new AtomicLong()))
                .incrementAndGet();
        if (String.valueOf(count).matches("10*")) {
            LOG.info("'" + filter + "' would refuse " + path + " (" + reason + "). Count: " + count + ".");
        }
    }

    void record(Exchange exchange, Finding finding, Outcome outcome) {
        record.add(exchange, outcome, shown(finding.path), finding.fault.reason(), finding.fault.need());
    }

    /** With "..." for a token that did not open. */
    private static String shown(String path) {
        int token = LinkSyntax.findToken(path);
        return token < 0 ? path : path.substring(0, token) + "...";
    }
}
