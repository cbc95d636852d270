package io.gatehouse.web.core.component;

import io.gatehouse.config.auth.AuthConfig;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.config.model.ContextConfig;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** One component's look at its own settings and its place in the chains, at load and in {@code check}. */
public record Review(
        ComponentConfig.Declared component,
        ContextConfig context,
        AuthConfig auth,
        Set<List<ComponentConfig>> chains,
        Diagnostics diagnostics) {

    public Settings settings() {
        return component.settings();
    }

    public void error(Parameter<?> parameter, String message) {
        diagnostics.error(settings().location(parameter), owner() + message);
    }

    public void warning(Parameter<?> parameter, String message) {
        diagnostics.warning(settings().location(parameter), owner() + message);
    }

    public void warning(String message) {
        diagnostics.warning(component.location(), owner() + message);
    }

    /** An error unless the parameter is set. */
    public void require(Parameter<?> parameter, String when) {
        if (!settings().isSet(parameter)) {
            error(parameter, parameter.name() + " is needed " + when + ".");
        }
    }

    /** A warning for each of the parameters that is set. */
    public void withoutEffect(String when, Parameter<?>... parameters) {
        Arrays.stream(parameters)
                .filter(settings()::isSet)
                .forEach(parameter -> warning(parameter, parameter.name() + " has no effect " + when + "."));
    }

    /** An error unless a servlet of that name exists. */
    public void requireServlet(Parameter<?> parameter, String name) {
        Set<String> names = context.webApp().servlets().keySet();
        if (!names.contains(name)) {
            error(
                    parameter,
                    parameter.name() + ": there is no servlet '" + name + "'. " + Suggestions.among(name, names));
        }
    }

    /** Warns if some request reaches this component without having passed one with that role. */
    public void needsBefore(String role, String consequence) {
        if (chains.stream()
                .anyMatch(chain ->
                        chain.contains(component) && first(chain, role, true).isEmpty())) {
            warning("on some paths no " + role + " runs before it, so " + consequence + ".");
        }
    }

    /** Warns if a component with that role runs after this one, and none before. */
    public void belongsAfter(String role, String consequence) {
        chains.stream()
                .filter(chain ->
                        chain.contains(component) && first(chain, role, true).isEmpty())
                .flatMap(chain -> first(chain, role, false).stream())
                .forEach(later ->
                        warning("it runs before the " + role + " '" + later.name() + "', so " + consequence + "."));
    }

    /** Warns if a component with that role runs before this one. */
    public void belongsBefore(String role, String consequence) {
        chains.stream()
                .filter(chain -> chain.contains(component))
                .flatMap(chain -> first(chain, role, true).stream())
                .forEach(earlier ->
                        warning("the " + role + " '" + earlier.name() + "' runs before it, so " + consequence + "."));
    }

    private Optional<ComponentConfig> first(List<ComponentConfig> chain, String role, boolean before) {
        int at = chain.indexOf(component);
        return (before ? chain.subList(0, at) : chain.subList(at + 1, chain.size()))
                .stream().filter(other -> other.plays(role)).findFirst();
    }

    private String owner() {
        return component.declaration().kind().word() + " '" + component.name() + "': ";
    }
}
