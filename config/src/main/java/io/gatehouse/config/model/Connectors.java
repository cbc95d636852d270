package io.gatehouse.config.model;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Some Connector elements, to choose from by name as hosts are. */
public final class Connectors {
    private final List<ConnectorConfig> all;
    private final Map<String, Integer> positions = new HashMap<>();

    public Connectors(List<ConnectorConfig> all) {
        this.all = all;
        for (int i = 0; i < all.size(); i++) {
            for (String name : all.get(i).names()) {
                positions.putIfAbsent(name, i);
            }
        }
    }

    /** By name, then by the nearest wildcard, else the first. */
    public int positionFor(String name) {
        Integer position = positions.get(name);
        for (int dot = name.indexOf('.'); position == null && dot >= 0; dot = name.indexOf('.', dot + 1)) {
            position = positions.get("*" + name.substring(dot));
        }
        return position == null ? 0 : position;
    }

    public Optional<Integer> portFor(String name) {
        return all.isEmpty()
                ? Optional.empty()
                : Optional.of(all.get(positionFor(name)).port());
    }
}
