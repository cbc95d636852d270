package io.gatehouse.web.core.component;

import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.declaration.Parameter;
import jakarta.servlet.Filter;
import jakarta.servlet.Servlet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A kind of filter or servlet: its declaration, its checks, and how to make one. */
public record ComponentType(Declaration declaration, Function<Setup, Object> factory, Consumer<Review> review) {

    public static ComponentType filter(
            String name, String summary, List<Parameter<?>> parameters, Function<Setup, Filter> factory) {
        return of(name, Kind.FILTER, summary, parameters, factory::apply);
    }

    public static ComponentType servlet(
            String name, String summary, List<Parameter<?>> parameters, Function<Setup, Servlet> factory) {
        return of(name, Kind.SERVLET, summary, parameters, factory::apply);
    }

    private static ComponentType of(
            String name, Kind kind, String summary, List<Parameter<?>> parameters, Function<Setup, Object> factory) {
        return new ComponentType(
                new Declaration(name, kind, summary, Set.of(), join(parameters, List.of(RequestFlags.PARAMETER))),
                factory,
                review -> {});
    }

    public static List<Parameter<?>> join(List<Parameter<?>> first, List<Parameter<?>> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    public ComponentType playing(String... roles) {
        return new ComponentType(
                new Declaration(
                        declaration.name(),
                        declaration.kind(),
                        declaration.summary(),
                        Stream.concat(declaration.roles().stream(), Stream.of(roles))
                                .collect(Collectors.toUnmodifiableSet()),
                        declaration.parameters()),
                factory,
                review);
    }

    public ComponentType reviewedBy(Consumer<Review> check) {
        return new ComponentType(declaration, factory, review.andThen(check));
    }
}
