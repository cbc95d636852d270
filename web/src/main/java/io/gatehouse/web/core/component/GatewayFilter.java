package io.gatehouse.web.core.component;

import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import java.io.IOException;

/** A servlet filter that works on the {@link Exchange}. */
@FunctionalInterface
public interface GatewayFilter extends Filter {

    void filter(Exchange exchange, Next next) throws IOException, ServletException;

    @Override
    default void doFilter(ServletRequest request, ServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        filter(Exchange.of(request), () -> chain.doFilter(request, response));
    }
}
