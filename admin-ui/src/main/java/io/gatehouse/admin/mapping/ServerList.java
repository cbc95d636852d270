package io.gatehouse.admin.mapping;

import io.gatehouse.config.declaration.ValueTypes;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A connector's InetAddress and LoadBalancing as a form. */
public final class ServerList {

    public enum Mode {
        FAILOVER,
        BALANCING,
        GROUPS
    }

    private final Rows rows = new Rows("1");
    private Mode mode;

    ServerList(String addresses, String balancing) {
        String[] groups = addresses.split("\\|");
        for (int i = 0; i < groups.length; i++) {
            for (String address : ValueTypes.TEXT.list("[\\s,]+").parse(groups[i])) {
                rows.put(String.valueOf(i + 1), address);
            }
        }
        mode = !balancing.matches("(?i)true|on") ? Mode.FAILOVER : groups.length > 1 ? Mode.GROUPS : Mode.BALANCING;
    }

    String addresses() {
        return String.join(
                " | ",
                rows.filled()
                        .collect(Collectors.groupingBy(
                                this::group,
                                TreeMap::new,
                                Collectors.mapping(Rows.Row::getText, Collectors.joining(" "))))
                        .values());
    }

    private int group(Rows.Row row) {
        return mode == Mode.GROUPS
                ? ValueTypes.integer(1, 99).parse(row.getChoice().strip())
                : 1;
    }

    String balancing() {
        return mode == Mode.FAILOVER ? "" : "true";
    }

    public Rows getRows() {
        return rows;
    }

    public Mode getMode() {
        return mode;
    }

    public void setMode(Mode mode) {
        this.mode = mode;
    }
}
