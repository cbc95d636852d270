package io.gatehouse.admin.frame;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletRequestWrapper;
import java.util.Collections;
import java.util.Enumeration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A request that shows only some of its parameters. */
final class ChosenParameters extends HttpServletRequestWrapper {
    private final Predicate<String> shown;

    ChosenParameters(HttpServletRequest request, Predicate<String> shown) {
        super(request);
        this.shown = shown;
    }

    @Override
    public @Nullable String getParameter(String name) {
        return shown.test(name) ? super.getParameter(name) : null;
    }

    @Override
    public String @Nullable [] getParameterValues(String name) {
        return shown.test(name) ? super.getParameterValues(name) : null;
    }

    @Override
    public Enumeration<String> getParameterNames() {
        return Collections.enumeration(getParameterMap().keySet());
    }

    @Override
    public Map<String, String[]> getParameterMap() {
        Map<String, String[]> parameters = new LinkedHashMap<>(super.getParameterMap());
        parameters.keySet().removeIf(shown.negate());
        return Collections.unmodifiableMap(parameters);
    }
}
