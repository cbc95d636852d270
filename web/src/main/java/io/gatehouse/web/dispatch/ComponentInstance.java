package io.gatehouse.web.dispatch;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.RequestFlag;
import io.gatehouse.web.core.component.RequestFlags;
import io.gatehouse.web.core.exchange.Continuation;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Failures;
import io.gatehouse.web.core.exchange.Unwinding;
import io.gatehouse.web.core.page.MediaTypes;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.Servlet;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Logger;

/** A filter or servlet in service, with the flags that say what to prepare for it. */
record ComponentInstance(
        String name, Object component, Conditional<List<RequestFlags.Step>> flags, MediaTypes mediaTypes) {
    private static final Logger METER = Logger.getLogger("io.gatehouse.NPPerfMeter");

    static Conditional<List<RequestFlags.Step>> flagsOf(ComponentConfig config) {
        return config instanceof ComponentConfig.Declared declared
                ? declared.settings().get(RequestFlags.PARAMETER)
                : RequestFlags.PARAMETER
                        .type()
                        .parse(((ComponentConfig.Custom) config).parameters().getOrDefault("RequestFlags", ""));
    }

    void run(Exchange exchange, FilterChain rest) throws IOException, ServletException {
        try {
            Set<RequestFlag> wanted = flags.isEmpty() ? Set.of() : RequestFlags.resolve(flags, exchange);
            if (!wanted.isEmpty()) {
                RequestFlags.prepare(wanted, exchange, mediaTypes);
            }
            if (wanted.contains(RequestFlag.NEEDS_TIME_METER)) {
                callMetered(exchange, rest);
            } else {
                call(exchange, rest);
            }
        } catch (RuntimeException e) {
            if (e instanceof Unwinding) {
                throw e;
            }
            throw Failures.toRefusal(e).by(name);
        }
    }

    private void callMetered(Exchange exchange, FilterChain rest) throws IOException, ServletException {
        AtomicLong ownNanos = new AtomicLong(-System.nanoTime());
        try {
            call(exchange, (request, response) -> {
                ownNanos.addAndGet(System.nanoTime());
                try {
                    rest.doFilter(request, response);
                } finally {
                    ownNanos.addAndGet(-System.nanoTime());
                }
            });
        } finally {
            long micros = TimeUnit.NANOSECONDS.toMicros(ownNanos.addAndGet(System.nanoTime()));
            METER.info("Request " + exchange.id() + ": '" + name + "' took " + micros + " microseconds.");
        }
    }

    private void call(Exchange exchange, FilterChain rest) throws IOException, ServletException {
        if (component instanceof Filter filter) {
            if (!(filter instanceof GatewayFilter)) {
                exchange.get(Continuation.Slot.class).ifPresent(Continuation.Slot::pin);
            }
            filter.doFilter(exchange.request(), exchange.response(), rest);
        } else {
            ((Servlet) component).service(exchange.request(), exchange.response());
        }
    }
}
