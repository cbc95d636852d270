package io.gatehouse.admin.status;

import io.gatehouse.persistence.nodes.NodeStore;
import jakarta.json.Json;
import jakarta.json.JsonArrayBuilder;
import jakarta.json.JsonBuilderFactory;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** The data of the dashboard's charts, as Chart.js takes it. The page's script gives them their look. */
final class Charts {
    private static final JsonBuilderFactory JSON = Json.createBuilderFactory(Map.of());

    /** {@code tone} names a colour of the style sheet. */
    record Series(String label, String tone, ToDoubleFunction<NodeStore.Point> value) {}

    private Charts() {}

    static String of(List<NodeStore.Point> points, Series... lines) {
        JsonArrayBuilder datasets = JSON.createArrayBuilder();
        for (Series line : lines) {
            JsonArrayBuilder data = JSON.createArrayBuilder();
            points.forEach(point -> data.add(JSON.createObjectBuilder()
                    .add("x", point.time().toEpochMilli())
                    .add("y", Math.round(line.value.applyAsDouble(point) * 100) / 100.0)));
            datasets.add(JSON.createObjectBuilder()
                    .add("label", line.label)
                    .add("tone", line.tone)
                    .add("data", data));
        }
        return JSON.createObjectBuilder()
                .add("type", "line")
                .add("data", JSON.createObjectBuilder().add("datasets", datasets))
                .build()
                .toString();
    }
}
