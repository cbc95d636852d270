package io.gatehouse.launcher.release;

import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Parameter.Trait;
import io.gatehouse.web.dispatch.ComponentCatalog;
import java.util.SortedSet;
import java.util.TreeSet;

/** Lists the filters and servlets with every spelling of their parameters. */
final class ComponentInterfaces {
    private ComponentInterfaces() {}

    static SortedSet<String> list() {
        SortedSet<String> lines = new TreeSet<>();
        for (Declaration component : new ComponentCatalog().declarations()) {
            String owner = component.name() + Released.SEPARATOR;
            lines.add(owner + "is a " + component.kind().word());
            for (Parameter<?> parameter : component.parameters()) {
                String name = parameter.name();
                lines.add(owner + name);
                parameter.about().aliases().forEach(alias -> lines.add(owner + alias));
                if (!parameter.is(Trait.NO_EFFECT)) {
                    lines.add(owner + name + " has an effect");
                }
                if (parameter.is(Trait.CONDITIONAL)) {
                    lines.add(owner + name + " takes conditions");
                }
                if (parameter.is(Trait.REQUIRED)) {
                    lines.add(owner + Released.DEMAND + name);
                }
            }
        }
        return lines;
    }
}
