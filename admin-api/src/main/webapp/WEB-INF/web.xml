<?xml version="1.0" encoding="UTF-8"?>
<web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="https://jakarta.ee/xml/ns/jakartaee https://jakarta.ee/xml/ns/jakartaee/web-app_6_0.xsd"
    version="6.0">
  <listener>
    <listener-class>io.gatehouse.api.TokenAuthentication</listener-class>
  </listener>
  <filter>
    <filter-name>api</filter-name>
    <filter-class>io.gatehouse.api.ApiFilter</filter-class>
  </filter>
  <filter-mapping>
    <filter-name>api</filter-name>
    <url-pattern>/*</url-pattern>
  </filter-mapping>

  <!-- Declared here, it starts with its first call and not with the gateway. -->
  <servlet>
    <servlet-name>io.gatehouse.api.AdminApi</servlet-name>
  </servlet>
  <servlet-mapping>
    <servlet-name>io.gatehouse.api.AdminApi</servlet-name>
    <url-pattern>/*</url-pattern>
  </servlet-mapping>

  <security-role>
    <role-name>admin</role-name>
  </security-role>
  <security-role>
    <role-name>auditor</role-name>
  </security-role>
  <security-constraint>
    <web-resource-collection>
      <web-resource-name>api</web-resource-name>
      <url-pattern>/*</url-pattern>
    </web-resource-collection>
    <auth-constraint>
      <role-name>admin</role-name>
      <role-name>auditor</role-name>
    </auth-constraint>
  </security-constraint>
  <security-constraint>
    <web-resource-collection>
      <web-resource-name>description</web-resource-name>
      <url-pattern>/v1/openapi.json</url-pattern>
    </web-resource-collection>
  </security-constraint>
</web-app>
