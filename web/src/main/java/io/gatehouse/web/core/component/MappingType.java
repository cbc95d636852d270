package io.gatehouse.web.core.component;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;

/** Which part of the path a servlet works with. */
public enum MappingType {
    /** The whole path. */
    REQUESTURI,
    /** What follows the place where the servlet is mapped. */
    PATHINFO;

    public static final Parameter<MappingType> PARAMETER = Parameter.of(
                    "MappingType",
                    ValueTypes.choice(MappingType.class),
                    "requesturi uses the whole path; pathinfo only what follows the servlet's mapping.")
            .byDefault("requesturi");
}
