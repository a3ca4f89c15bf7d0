import sales from '../sales.csv';

export const SAMPLE = new File([sales], 'sales.csv');

export const EXAMPLES: Readonly<Record<string, string>> = {
  'Revenue by region: a sum combines early': `SELECT region, COUNT(*) AS orders, SUM(amount) AS revenue
FROM sales
GROUP BY region
ORDER BY revenue DESC`,

  'Mean order: a small state for each key': `SELECT channel, AVG(amount) AS mean
FROM sales
GROUP BY channel
ORDER BY mean DESC`,

  'Median order: every value is shuffled': `SELECT product, MEDIAN(amount) AS median
FROM sales
GROUP BY product
ORDER BY median DESC`,

  'Revenue by month, for a line chart': `SELECT DATE_TRUNC('month', date) AS month, channel,
       SUM(amount) AS revenue
FROM sales
GROUP BY ALL
ORDER BY ALL`,

  'The best product in each region': `SELECT region, product, SUM(amount) AS revenue
FROM sales
GROUP BY region, product
QUALIFY RANK() OVER (PARTITION BY region ORDER BY revenue DESC) = 1`,

  'Regions down, channels across': `PIVOT sales ON channel USING SUM(amount) GROUP BY region`,

  'A summary of every column': 'SUMMARIZE sales',
};
