package io.gatehouse.web.component;

import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.Next;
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
