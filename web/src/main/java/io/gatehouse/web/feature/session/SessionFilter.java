package io.gatehouse.web.feature.session;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Source;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.session.Session;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;

/** Makes a session available to the rest of the chain, keeps it alive and saves it. Both session filters are this. */
record SessionFilter(
        SessionOpener opener,
        Conditional<Boolean> touches,
        Optional<Duration> touchInterval,
        Conditional<SessionBinding> rules)
        implements GatewayFilter {
    static final Duration USUAL_TOUCH_INTERVAL = Duration.ofSeconds(60);

    /** The filters that have run for a request; one that is mapped twice opens its session once. */
    private record Opened(Set<SessionOpener> openers) {}

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        Opened opened = exchange.get(Opened.class).orElseGet(() -> new Opened(new HashSet<>()));
        exchange.put(Opened.class, opened);
        Optional<RequestSession> found = opened.openers.add(opener) ? opener.open(exchange) : Optional.empty();
        if (found.isEmpty()) {
            next.proceed();
            return;
        }
        RequestSession session = found.get();
        exchange.put(Session.class, session);
        exchange.provide(Source.SESSION, name -> SessionFacts.of(session, exchange, name));
        SessionBinding.enforce(rules.all(exchange), session, exchange);
        session.countAsUse(touches.value(exchange));
        if (session.stored()
                        .filter(stored -> isTouchDue(stored, session.scope().now()))
                        .isPresent()
                && session.countsAsUse()) {
            session.touch();
        }
        exchange.reply().always(reply -> session.save());
        next.proceed();
        if (exchange.reply().isCommitted() && session.exists()) {
            session.save();
        }
    }

    /** The usual interval gives way to a short timeout, which would otherwise end a session that is in use. */
    private boolean isTouchDue(StoredSession session, long now) {
        long interval = touchInterval
                .map(Duration::toSeconds)
                .orElse(Math.min(
                        USUAL_TOUCH_INTERVAL.toSeconds(), session.timeouts().inactive() / 2));
        return now - session.lastAccess() >= Math.max(1, interval);
    }
}
